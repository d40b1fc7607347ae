#include "inclusion/methods.hpp"

#include <fmt/format.h>

#include "automata/breadth_first.hpp"
#include "determinize/job.hpp"
#include "determinize/variants/registry.hpp"
#include "inclusion/antichain_searches.hpp"
#include "inclusion/inquiry.hpp"
#include "inclusion/unshared.hpp"
#include "language/shapes.hpp"
#include "minimize/minimize.hpp"

namespace powerset::detail {
namespace {

// Determinizes the two NFAs side by side, layer by layer, until a subset accepts on one side only.
// It prunes nothing, but it has the engine's speed and all the threads.
//
// Each side's final states get an edge on a marker symbol of their own. So a DFA state's row shows
// which sides accept, and the engine needs to know nothing about sides.

// The markers are two further symbols.
Nfa marked_union(const Nfa& first, const Nfa& second) {
  const Symbol marker = first.alphabet().size();
  Assembly assembly(numbered_alphabet(marker + 2));
  const State end = first.num_states() + second.num_states();
  auto initial = assembly.add_part(first, {{{marker, end}}, false});
  for (const State state : assembly.add_part(second, {{{marker + 1, end}}, false}))
    initial.push_back(state);
  assembly.add_state({}, false);
  return std::move(assembly).finish(std::move(initial));
}

struct Markers {
  Markers(const SymbolClasses& classes, std::array<bool, 2> open_sides)
      : first(classes.of_symbol[classes.of_symbol.size() - 2]),
        second(classes.of_symbol.back()),
        is_open(open_sides) {}

  [[nodiscard]] std::optional<Side> only_accepting_side(const DfaRows& rows, State state) const {
    const bool by_first = rows.next(state, first) != kNoState;
    if (by_first == (rows.next(state, second) != kNoState) || !is_open.at(by_first ? 0 : 1))
      return std::nullopt;
    return by_first ? Side::kFirst : Side::kSecond;
  }

  Symbol first;
  Symbol second;
  std::array<bool, 2> is_open;
};

// Searches in canonical order, so it meets a difference before any state that has no row yet.
std::optional<Counterexample> first_difference(const RawDfa& dfa, const Markers& markers,
                                               Governor& governor) {
  const auto members = dfa.classes.members();
  BreadthFirstNumbering order(dfa.rows.size(), dfa.start);
  Buffer<Edge> reached_from(1);  // by number: the class, and the parent's number
  Pacer pacer(governor);
  for (State next = 0; next < order.size(); ++next) {
    if (const auto side = markers.only_accepting_side(dfa.rows, order[next])) {
      Counterexample found{{}, *side};
      for (State step = next; step != 0; step = reached_from[step].target)
        found.word.push_back(members[reached_from[step].symbol].front());
      std::ranges::reverse(found.word);
      return found;
    }
    dfa.rows.for_each_arc(order[next], [&](Symbol symbol_class, State target) {
      if (symbol_class == markers.first || symbol_class == markers.second) return;
      if (order.number(target) == reached_from.size()) reached_from.push_back({symbol_class, next});
    });
    pacer.step();
  }
  return std::nullopt;
}

// The first of the shortest words that only one side accepts, where that side is open. The two
// have the same alphabet.
std::optional<Counterexample> first_by_subsets(const Nfa& first, const Nfa& second,
                                               const Inquiry& inquiry, const Options& options,
                                               Governor& governor) {
  // Another method may settle a side meanwhile, but the layers have been watched for these.
  const std::array is_open{inquiry.is_open(Side::kFirst), inquiry.is_open(Side::kSecond)};
  const auto watch = [&](const SymbolClasses& classes, const DfaRows& rows, IdRange layer) {
    const Markers markers(classes, is_open);
    for (State state = layer.begin; state < layer.end; ++state) {
      if (markers.only_accepting_side(rows, state)) return true;
    }
    return false;
  };
  const RawDfa dfa = build_raw_dfa(marked_union(first, second), options, governor, {}, {watch}).dfa;
  return first_difference(dfa, Markers(dfa.classes, is_open), governor);
}

constexpr const char* kAntichains = "antichains";
constexpr double kLongestHeadStart = 0.05;

// Only a search by layers can pause for another method's turn, or stop at a shortest word.
Options with_layers(Options options) {
  if (const Variant& variant = library_variant(options.variant); !variant.by_layers)
    options.variant = variant.runs_on == RunsOn::kThreads ? Options().variant : kBaseVariant;
  return options;
}

// NOLINTBEGIN(misc-no-recursion): the race for what two automata do not share holds no further one
class InclusionRace {
 public:
  InclusionRace(Inquiry& inquiry, const InclusionEffort& effort, bool is_inner = false)
      : inquiry_(inquiry),
        effort_(effort),
        is_inner_(is_inner),
        race_(effort.options, Team(team_size(effort.options)).size(), effort.tuning.turn_seconds,
              effort.counts, effort.options.on_status) {}

  void run(const Nfa& first, const Nfa& second) {
    const InclusionTuning& tuning = effort_.tuning;
    race_.enter(kAntichains, 2, [&](Governor& governor) {
      governor.begin_stage("preparing");
      sides_ = side_by_side(first, second, governor);
      for (const char* name : {kForwardWithSimulation, kBackwardWithSimulation})
        enter(name, 1, [this, name](Governor& own) { search_with_simulation(name, own); });
      search_both_ways(governor);
      return inquiry_.is_settled();
    });
    const std::size_t edges = first.graph().edges.size() + second.graph().edges.size();
    if (!is_inner_)
      enter_whole_methods(first, second, tuning.set_up_for_each_edge * static_cast<double>(edges));
    race_.run(std::min(
        kLongestHeadStart,
        tuning.head_start_seconds + tuning.head_start_for_each_edge * static_cast<double>(edges)));
  }

 private:
  [[nodiscard]] bool takes_part(const char* name) const {
    return effort_.tuning.only_method.empty() || effort_.tuning.only_method == name;
  }

  void enter(const char* name, double weight, std::function<void(Governor&)> method,
             double set_up = 0) {
    if (!takes_part(name)) return;
    race_.enter(
        name, weight,
        [this, method = std::move(method)](Governor& governor) {
          method(governor);
          return inquiry_.is_settled();
        },
        set_up);
  }

  // They would gain nothing from one side being small, so an inner race goes without them.
  void enter_whole_methods(const Nfa& first, const Nfa& second, double set_up) {
    // Its cost for a subset stays level, while that of the others grows with their antichains.
    const auto by_subsets = [&](Governor& governor) {
      governor.begin_stage("determinizing");
      compare_subsets(kSubsets, first, second, governor);
    };
    const auto by_minimal_dfas = [&](Governor& governor) {
      governor.begin_stage("minimizing");
      const Options options = with_layers(effort_.options);
      const Nfa one = minimize_under(first, options).to_nfa();
      compare_subsets(kMinimalDfas, one, minimize_under(second, options).to_nfa(), governor);
    };
    enter(kUnshared, 16, [&](Governor& governor) { compare_unshared(first, second, governor); });
    enter(kSubsets, 3, by_subsets, set_up);
    enter(kMinimalDfas, 10, by_minimal_dfas, set_up);
  }

  void compare_subsets(const char* name, const Nfa& first, const Nfa& second, Governor& governor) {
    const auto found =
        first_by_subsets(first, second, inquiry_, with_layers(effort_.options), governor);
    if (found) inquiry_.settle(found->accepted_by, found->word, name);
    for (const Side side : kBothSides) inquiry_.settle(side, std::nullopt, name);
  }

  // What is left of a side has all its counterexamples. It gives up unless that is far smaller.
  void compare_unshared(const Nfa& first, const Nfa& second, Governor& governor) {
    governor.begin_stage("looking for shared states");
    Team team(team_size(effort_.options));
    const SharedStates shared(first, second, team, governor);
    for (const Side side : kBothSides) {
      if (!inquiry_.is_open(side)) continue;
      const auto [own, other] =
          side == Side::kFirst ? std::tie(first, second) : std::tie(second, first);
      const Nfa rest = shared.rest_of(side);
      if (rest.num_states() == 0) {
        inquiry_.settle(side, std::nullopt, "bisimulation");
      } else if (2 * rest.num_states() <= own.num_states()) {
        governor.begin_stage(fmt::format("asking about {} unshared states", rest.num_states()));
        race_.scale_weight(kUnshared, 2);
        Inquiry smaller(false, inquiry_.witness());
        InclusionTuning tuning = effort_.tuning;
        tuning.only_method.clear();
        const InclusionEffort effort{effort_.options, tuning, effort_.counts};
        InclusionRace(smaller, effort, true).run(rest, other);
        const auto& found = smaller.counterexample();
        inquiry_.settle(side, found ? std::optional(found->word) : std::nullopt, kUnshared);
      }
    }
  }

  void search_both_ways(Governor& governor) {
    // Reversing waits until the forward search has taken a few times as long as that takes.
    const double delay =
        effort_.tuning.delay_for_each_edge * static_cast<double>(sides_.graph.edges.size());
    std::optional<Sides> backwards;
    AntichainSearches searches(inquiry_, effort_.tuning, effort_.counts, governor);
    if (takes_part(kForwardAntichains))
      searches.add(kForwardAntichains, false, [&]() -> const Sides& { return sides_; });
    if (takes_part(kBackwardAntichains)) {
      searches.add(
          kBackwardAntichains, true,
          [&]() -> const Sides& {
            return backwards ? *backwards : backwards.emplace(sides_.backwards());
          },
          delay);
    }
    searches.run();
  }

  // The cheap proofs come first. A simulation between the starts leaves the search without a node.
  void search_with_simulation(const char* name, Governor& governor) {
    const bool is_backwards = std::string_view(name) == kBackwardWithSimulation;
    governor.begin_stage("merging bisimilar states");
    Team team(team_size(effort_.options));
    BisimilarSides merged = is_backwards ? by_bisimulation(sides_.backwards(), team, governor)
                                         : by_bisimulation(sides_, team, governor);
    Sides& sides = merged.sides;
    for (const Side side : kBothSides) {
      if (merged.is_covered.at(static_cast<std::size_t>(side)))
        inquiry_.settle(side, std::nullopt, "bisimulation");
    }
    if (inquiry_.is_settled()) return;
    governor.begin_stage(fmt::format("computing the simulation on {} states", sides.graph.size()));
    add_simulation(sides, effort_.tuning.simulation_budget, team, governor);
    // This search has no more nodes than the plain one, though each costs more.
    race_.scale_weight(kAntichains, 0.6);
    AntichainSearches searches(inquiry_, effort_.tuning, effort_.counts, governor);
    searches.add(name, is_backwards, [&]() -> const Sides& { return sides; });
    searches.run();
  }

  Inquiry& inquiry_;
  const InclusionEffort& effort_;
  bool is_inner_;  // it asks about the unshared part of one side
  Sides sides_{Graph(), 0, {}};
  Race race_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

void settle(Inquiry& inquiry, const Nfa& first, const Nfa& second, const InclusionEffort& effort) {
  InclusionRace(inquiry, effort).run(first, second);
}

}  // namespace powerset::detail
