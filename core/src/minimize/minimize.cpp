#include "minimize/minimize.hpp"

#include <fmt/format.h>
#include <array>

#include "automata/nfa_data.hpp"
#include "determinize/variants/registry.hpp"
#include "minimize/methods.hpp"
#include "minimize/size_floor.hpp"
#include "powerset/language.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr const char* kHopcroft = "hopcroft";
constexpr const char* kPruned = "pruned-hopcroft";
constexpr const char* kOnTheFly = "on-the-fly";
constexpr const char* kBrzozowski = "brzozowski";
constexpr const char* kBrzozowskiOnTheFly = "brzozowski-on-the-fly";

template <auto kMethod>
Dfa after_reducing(const Nfa& nfa, const Effort& effort) {
  const ReducedNfa reduced(nfa, effort);
  if constexpr (std::is_invocable_v<decltype(kMethod), ReducedNfa, Effort>) {
    return kMethod(reduced, effort);
  } else {
    return kMethod(reduced, ordered_by_simulation(reduced, effort), effort);
  }
}

struct Minimizer {
  std::string_view name;
  Dfa (*run)(const Nfa&, const Effort&);  // null for the race
};
constexpr std::array kMinimizers = {
    Minimizer{"auto", nullptr},
    Minimizer{kHopcroft, by_hopcroft},
    Minimizer{kPruned, after_reducing<by_pruned_hopcroft>},
    Minimizer{kOnTheFly, after_reducing<on_the_fly>},
    Minimizer{kBrzozowski, after_reducing<by_brzozowski>},
    Minimizer{kBrzozowskiOnTheFly, after_reducing<by_brzozowski_on_the_fly>}};

MethodTimes& times_of(std::string_view name, MinimizeCounts& counts) {
  return counts.methods.at(std::ranges::find(kMinimizers, name, &Minimizer::name) -
                           kMinimizers.begin() - 1);
}

// In a race, one method makes what several need.
bool serves(std::string_view method, Phase phase, std::string_view winner) {
  return method == winner ||
         (method == kBrzozowski && phase == Phase::kReduce && winner != kHopcroft) ||
         (method == kPruned && phase <= Phase::kSimulate && winner == kOnTheFly);
}

// Unlike a LimitError, it ends the whole race.
struct NoMethodFits : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Where this passes the limit on states, the others would take many times as long to do so too.
Dfa by_hopcroft_unless_none_fits(const Nfa& nfa, const Effort& effort) {
  try {
    return by_hopcroft(nfa, effort);
  } catch (const LimitError&) {
    const std::uint64_t limit = effort.options.limits.max_states;
    if (limit == 0 || effort.governor.count() <= limit ||
        floor_of_minimal_size(nfa, limit) <= limit)
      throw;
    throw NoMethodFits(
        fmt::format("the limit of {} states was passed: even the minimal DFA has more", limit));
  }
}

// The methods join the race as what they need becomes ready. The weights follow how often each wins
// on automata that the first method does not finish at once.
class MinimizerRace {
 public:
  MinimizerRace(const Options& options, const MinimizeTuning& tuning, MinimizeCounts& counts,
                const StatusHandler& on_status)
      : options_(options),
        tuning_(tuning),
        counts_(counts),
        race_(options, Team(team_size(options)).size(), tuning.turn_seconds, counts, on_status) {}

  Minimized run(const Nfa& nfa) && {
    enter(kHopcroft, 3,
          [&nfa](const Effort& effort) { return by_hopcroft_unless_none_fits(nfa, effort); });
    enter(kBrzozowski, 2.5, [this, &nfa](const Effort& effort) {
      const auto reduced = std::make_shared<const ReducedNfa>(nfa, effort);
      enter_forward_methods(reduced);
      enter(kBrzozowskiOnTheFly, 0.1,
            [reduced](const Effort& own) { return by_brzozowski_on_the_fly(*reduced, own); });
      return by_brzozowski(*reduced, effort);
    });
    const Graph& graph = nfa.graph();
    // With cores to spare, the rivals take little from the first method.
    const double size = graph.size() / std::max(1.0, Team(team_size(options_)).size() / 2.0);
    const double degree =
        1 + static_cast<double>(graph.edges.size()) / std::max<State>(1, graph.size());
    try {
      race_.run(tuning_.head_start_seconds + tuning_.head_start_for_each_edge * size * degree,
                static_cast<std::uint64_t>(tuning_.head_start_for_each_state * size));
    } catch (const NoMethodFits& proof) {
      throw LimitError(proof.what());
    }
    return {results_.front(), race_.winner()};
  }

 private:
  void enter_forward_methods(const std::shared_ptr<const ReducedNfa>& reduced) {
    enter(kPruned, 4, [this, reduced](const Effort& effort) -> std::optional<Dfa> {
      const auto ordered =
          std::make_shared<const OrderedGraph>(ordered_by_simulation(*reduced, effort));
      enter(kOnTheFly, 2, [this, reduced, ordered](Effort own) {
        own.rivals_plain_search = [this](bool does) { favour_on_the_fly(does); };
        return on_the_fly(*reduced, *ordered, own);
      });
      if (!reduced->has_shrunk && !ordered->has_order() &&
          ordered->graph.size() == reduced->graph.size())
        return std::nullopt;
      // This search has no more states than the first method's, and often far fewer.
      race_.scale_weight(kHopcroft, 0.06);
      return by_pruned_hopcroft(*reduced, *ordered, effort);
    });
  }

  // It then takes over most of the time of the pruned search, whose states include its own.
  void favour_on_the_fly(bool is_favoured) {
    if (std::exchange(favours_on_the_fly_, is_favoured) == is_favoured) return;
    counts_.shifts_to_on_the_fly += is_favoured ? 1 : 0;
    for (const auto& [name, factor] : {std::pair(kOnTheFly, 2.8), std::pair(kPruned, 0.1)})
      race_.scale_weight(name, is_favoured ? factor : 1 / factor);
  }

  // A method gives nothing if it has seen that it cannot win.
  void enter(const char* name, double weight,
             std::function<std::optional<Dfa>(const Effort&)> method) {
    race_.enter(name, weight, [this, name, method = std::move(method)](Governor& governor) {
      MethodClock clock(times_of(name, counts_), governor, options_.traces);
      const auto dfa = method({options_, tuning_, counts_, governor, clock,
                               [&](double factor) { race_.scale_weight(name, factor); }});
      const std::lock_guard lock(results_mutex_);
      if (dfa) results_.push_back(*dfa);
      return dfa.has_value();
    });
  }

  const Options& options_;
  const MinimizeTuning& tuning_;
  MinimizeCounts& counts_;
  Mutex results_mutex_;
  std::vector<Dfa> results_;
  bool favours_on_the_fly_ = false;
  Race race_;
};

Dfa finished(const Dfa& found, const Options& options, Governor& governor) {
  Dfa minimal = with_fewest_classes(found, governor);
  if (!options.complete) return minimal;
  const bool is_empty = minimal.num_states() == 1 && !minimal.is_final(0);
  Team alone(1);
  governor.begin_stage("adding the sink");
  return with_sink(minimal, is_empty, governor, alone);
}

}  // namespace

std::vector<std::string_view> minimizer_names() {
  std::vector<std::string_view> names;
  names.reserve(kMinimizers.size());
  for (const Minimizer& minimizer : kMinimizers) names.push_back(minimizer.name);
  return names;
}

Dfa minimize_under(const Nfa& nfa, const Options& options) {
  const MinimizeTuning tuning;
  MinimizeCounts counts;
  return MinimizerRace(options, tuning, counts, {}).run(nfa).dfa;
}

Minimized minimize_by(const Nfa& nfa, const std::string& algorithm, const Options& options,
                      const MinimizeTuning& tuning, MinimizeCounts& counts) {
  const Minimizer* minimizer = &choose(kMinimizers, "algorithm", algorithm);
  // Only a search by layers can pause for another method's turn.
  if (minimizer->run == nullptr && !library_variant(options.variant).by_layers)
    minimizer = &choose(kMinimizers, "algorithm", kHopcroft);
  Governor governor(options);
  if (minimizer->run == nullptr) {
    const auto [dfa, winner] = MinimizerRace(options, tuning, counts, options.on_status).run(nfa);
    return {finished(dfa, options, governor), winner};
  }
  MethodClock clock(times_of(minimizer->name, counts), governor, options.traces);
  const Dfa dfa = minimizer->run(nfa, {options, tuning, counts, governor, clock});
  return {finished(dfa, options, governor), std::string(minimizer->name)};
}

void note_phases(MinimizeCounts& counts, std::string_view winner, Statistics& statistics) {
  const auto methods = std::span(kMinimizers).subspan(1);
  statistics.threads = counts.fewest_threads;
  double rivals = 0;
  for (const Phase phase : {Phase::kReduce, Phase::kSimulate, Phase::kExplore, Phase::kRefine}) {
    double own = 0;
    for (std::size_t index = 0; index < methods.size(); ++index)
      (serves(methods[index].name, phase, winner) ? own : rivals) +=
          counts.methods.at(index).of(phase);
    statistics.method_phases.emplace_back(phase, own / statistics.threads);
  }
  statistics.method_phases.emplace_back(Phase::kRivals, rivals / statistics.threads);
  for (std::size_t index = 0; index < methods.size(); ++index) {
    const std::vector<TraceSpan>& spans = counts.methods.at(index).trace;
    for (TraceSpan span : spans) {
      span.thread = static_cast<int>(statistics.lanes.size());
      statistics.trace.push_back(span);
    }
    if (!spans.empty()) statistics.lanes.push_back(methods[index].name);
  }
}

Dfa minimize_dfa(const Dfa& dfa, const Options& options, Governor& governor) {
  governor.begin_stage("minimizing a DFA of " + std::to_string(dfa.num_states()) + " states");
  return finished(minimize_by_refinement(dfa, team_size(options), governor), options, governor);
}

Nfa minimal_nfa(const Nfa& nfa, Options options) {
  options.complete = false;
  MinimizeCounts counts;
  return minimize_by(nfa, "auto", options, {}, counts).dfa.to_nfa();
}

}  // namespace detail
}  // namespace powerset
