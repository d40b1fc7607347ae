// A smaller NFA with the same language.
#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "determinize/plan/cost_model.hpp"
#include "language/marking.hpp"
#include "language/numeration.hpp"
#include "language/track_product.hpp"
#include "minimize/minimize.hpp"
#include "operations/row.hpp"
#include "powerset/language.hpp"
#include "prepare/epsilon_free.hpp"
#include "reduce/reductions.hpp"
#include "symbolic/reducing.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

std::uint64_t size_of(const Graph& graph) { return graph.size() + graph.edges.size(); }

class Reducer {
 public:
  Reducer(bool by_simulation, const Options& options)
      : by_simulation_(by_simulation), governor_(options), team_(team_size(options)) {}

  // The steps take ε for a symbol, and so see more without ε-edges. But removing those adds others.
  Graph smallest_of(const Graph& graph) {
    Graph best = reduced(graph);
    if (best.epsilon_edges == 0) return best;
    if (const auto folded =
            fold_epsilon(best, survey_graph(best, team_), cost::folding_budget(best))) {
      Graph other = reduced(*folded);
      if (size_of(other) <= size_of(best)) best = std::move(other);
    }
    return best;
  }

 private:
  Graph reduced(const Graph& graph) {
    governor_.begin_stage("merging bisimilar states");
    Graph result = reduced_by_bisimulation(graph, team_, governor_);
    governor_.begin_stage("reducing by simulation");
    // One direction's merges can allow more in the other. Later rounds seldom find much.
    for (std::uint64_t before = UINT64_MAX;
         by_simulation_ && size_of(result) < before - before / 100;) {
      before = size_of(result);
      for (int direction = 0; direction < 2; ++direction)
        result = reversed(reduced_by_simulation(result, budget_, team_, governor_).graph, team_);
    }
    return result;
  }

  bool by_simulation_;
  Governor governor_;
  Team team_;
  std::uint64_t budget_ = kSimulationBudget;
};

constexpr Parameter kBy{"by", Parameter::Type::kWord, "RELATION",
                        "simulation (the default), or bisimulation, which is faster"};

bool is_by_simulation(const Call& call) {
  return choose_word({"bisimulation", "simulation"}, "reduction", call.word("by", "simulation")) ==
         "simulation";
}

Result reduced_diagram(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                       Budget& /*budget*/) {
  // Each step may leave a node behind, so it stops far sooner than on a graph.
  constexpr std::int64_t kMostSteps = 1 << 24;
  const bool by_simulation = is_by_simulation(call);
  Budget budget;
  symbolic::Reducer reducer(nfa, budget);
  call.governor.begin_stage("merging bisimilar states");
  reducer.merge_bisimilar_states();
  call.governor.begin_stage("reducing by simulation");
  budget.allow(kMostSteps);
  for (std::uint64_t before = UINT64_MAX;
       by_simulation && size_of(reducer.graph()) < before - before / 100;) {
    before = size_of(reducer.graph());
    for (int direction = 0; direction < 2; ++direction, reducer.turn_around()) {
      try {
        if (const auto above = budget.is_spent() ? std::nullopt : reducer.simulation())
          reducer.merge_by(*above);
        reducer.merge_bisimilar_states();
      } catch (const symbolic::OverBudget&) {
        continue;
      }
    }
  }
  return {nfa_of(reducer.diagram())};
}

Result reduced_graph(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  const bool by_simulation = is_by_simulation(call);
  // Walnut takes a sequence only as a DFA.
  if (!nfa.alphabet().tracks().empty() && is_deterministic(nfa) &&
      (call.has_domain || nfa.has_outputs() || reads_every_number(nfa)))
    return {minimal_nfa(nfa, call.options)};
  Reducer reducer(by_simulation, call.options);
  const Graph& graph = nfa.graph();
  if (!graph.has_outputs()) return {make_nfa(nfa.alphabet(), reducer.smallest_of(graph))};
  const Marking marking({&graph});
  return {make_nfa(nfa.alphabet(), marking.unmarked(reducer.smallest_of(marking.marked(graph))))};
}

}  // namespace

constexpr Row kReduceRow{.about = {"reduce",
                                   1,
                                   Gives::kNfa,
                                   "An NFA with the same language and no more states",
                                   "'regex:ab|cb' --by bisimulation -o smaller.mata",
                                   {&kBy, 1}},
                         .keeps_outputs = true,
                         .domains = OnDomains::kKept,
                         .lists = Lists::kWhereFew,
                         .on_graphs = reduced_graph,
                         .on_diagrams = reduced_diagram};

}  // namespace detail

Nfa reduce(const Nfa& nfa, const std::string& by, const Options& options) {
  return nfa_by(detail::kReduceRow, nfa, nfa, options, {{"by", by}});
}

}  // namespace powerset
