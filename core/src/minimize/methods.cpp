#include "minimize/methods.hpp"

#include <fmt/format.h>

#include "automata/graph_pieces.hpp"
#include "automata/nfa_data.hpp"
#include "automata/renumber.hpp"
#include "determinize/plan/choice.hpp"
#include "language/shapes.hpp"
#include "minimize/on_the_fly.hpp"
#include "minimize/pruning.hpp"
#include "minimize/reversed_dfa.hpp"
#include "prepare/prepared_graph.hpp"

namespace powerset::detail {
namespace {

// What is left then takes polynomial time. Brzozowski's second half can still be slow, since its
// subsets are as wide as the first half's DFA.
constexpr double kGainOfAWholeDfa = 20;
constexpr double kGainOfAFirstHalf = 4;
// Minimizing the first half's DFA seldom shrinks it much, and takes as long as a thousand subsets.
constexpr State kMostSubsetsBeforeMinimizing = 8192;

Nfa over_numbers(Graph graph) {
  Alphabet alphabet = numbered_alphabet(graph.symbols);
  return make_nfa(std::move(alphabet), std::move(graph));
}

Graph without_epsilon_edges(Graph graph, const Effort& effort) {
  if (graph.epsilon_edges == 0) return graph;
  effort.begin(Phase::kReduce, "removing ε-edges");
  Team team(team_size(effort.options));
  return reduced_by_bisimulation(
      remove_epsilon_under(over_numbers(std::move(graph)), effort.governor).graph(), team,
      effort.governor);
}

// `inner` has the classes of `outer` as its symbols.
SymbolClasses composed_classes(SymbolClasses outer, const SymbolClasses& inner) {
  for (Symbol& symbol_class : outer.of_symbol) {
    if (symbol_class != kNoClass) symbol_class = inner.of_symbol[symbol_class];
  }
  outer.count = inner.count;
  return outer;
}

Dfa finished(const Alphabet& alphabet, RawDfa dfa, const Effort& effort) {
  effort.clock.enter(Phase::kRefine);
  Team team(team_size(effort.options));
  return canonical_dfa(alphabet, std::move(dfa), effort.governor, team);
}

// The DFA's symbols are the NFA's classes.
Dfa over_original_symbols(const ReducedNfa& nfa, RawDfa dfa, const Effort& effort) {
  dfa.classes = composed_classes(nfa.classes, dfa.classes);
  if (!nfa.marking) return finished(nfa.alphabet, std::move(dfa), effort);
  Dfa result = finished(nfa.alphabet, nfa.marking->unmarked(dfa), effort);
  if (!can_lose_outputs(result.data().rows.outputs().reporting())) return result;
  return minimize_by_refinement(result, team_size(effort.options), effort.governor);
}

RawDfa dfa_of_nothing(Symbol symbols) {
  RawDfa dfa{SymbolClasses::singletons(symbols), DfaRows(symbols, false), 0, true};
  dfa.rows.append({}, false);
  return dfa;
}

RawDfa explored_on_the_fly(const OrderedGraph& ordered, const Effort& effort) {
  if (ordered.graph.size() != 0) return minimal_on_the_fly(ordered, effort);
  effort.counts.note_threads(Team(team_size(effort.options)).size());
  return dfa_of_nothing(ordered.graph.symbols);
}

RawDfa subset_dfa(const Nfa& nfa, const Effort& effort, const Hooks& hooks = {}) {
  RawResult result =
      build_raw_dfa(nfa, effort.options, effort.governor, effort.tuning.search, hooks);
  effort.counts.note_threads(result.statistics.threads);
  return std::move(result.dfa);
}

RawDfa minimized(RawDfa dfa, double gain, const Effort& effort) {
  effort.gains(gain);
  Team team(team_size(effort.options));
  if (!dfa.in_order) dfa.rows = renumbered(dfa.rows, dfa.start, effort.governor, team);
  effort.begin(Phase::kRefine, fmt::format("minimizing a DFA of {} states", dfa.rows.size()));
  return {std::move(dfa.classes), minimal_rows(dfa.rows, effort.refining(team)), 0, true};
}

// Its symbols are the DFA's classes.
Graph reversed_rows(const DfaRows& rows, Team& team) {
  Graph graph = graph_of_rows(rows, team);
  graph.initial = {0};
  return reversed(graph, team);
}

Graph reversed_nfa(const ReducedNfa& nfa, const Effort& effort) {
  Team team(team_size(effort.options));
  return reversed(nfa.graph, team);
}

// Every state of `backward` must be reachable, and its start is 0.
std::optional<Dfa> second_half_by_tiles(const ReducedNfa& nfa, const RawDfa& backward,
                                        State most_subsets, const Effort& effort) {
  effort.begin(Phase::kExplore, fmt::format("determinizing the reversal of a DFA of {} states",
                                            backward.rows.size()));
  auto rows = subsets_of_reversal(backward.rows, most_subsets, effort);
  if (!rows) return std::nullopt;
  return over_original_symbols(nfa, {backward.classes, std::move(*rows), 0, true}, effort);
}

Dfa second_half(const ReducedNfa& nfa, const RawDfa& backward, const Effort& effort) {
  if (auto dfa = second_half_by_tiles(nfa, backward, kNoState, effort)) return *dfa;
  Team team(team_size(effort.options));
  RawDfa dfa = subset_dfa(over_numbers(reversed_rows(backward.rows, team)), effort);
  dfa.classes = composed_classes(backward.classes, dfa.classes);
  return over_original_symbols(nfa, std::move(dfa), effort);
}

}  // namespace

ReducedNfa::ReducedNfa(const Nfa& original, const Effort& effort) : alphabet(original.alphabet()) {
  effort.begin(Phase::kReduce, "merging bisimilar states");
  Team team(team_size(effort.options));
  if (original.has_outputs()) marking = Marking({&original.graph()});
  const Nfa plain = marking ? marking->marked(original) : original;
  GroupedNfa grouped = group_symbols(plain, team);
  const PreparedGraph prepared = folded_if_cheap(grouped.prepared, team).value_or(grouped.prepared);
  classes = std::move(grouped.classes);
  graph = reduced_by_bisimulation(prepared.graph(), team, effort.governor);
  has_shrunk = graph.size() < prepared.graph().size();
}

OrderedGraph ordered_by_simulation(const ReducedNfa& nfa, const Effort& effort) {
  const Graph graph = without_epsilon_edges(nfa.graph.copy(), effort);
  effort.begin(Phase::kSimulate,
               fmt::format("computing the simulation on {} states", graph.size()));
  Team team(team_size(effort.options));
  std::uint64_t budget = effort.tuning.simulation_budget;
  return reduced_by_simulation(graph, budget, team, effort.governor);
}

Dfa by_hopcroft(const Nfa& nfa, const Effort& effort) {
  effort.begin(Phase::kExplore, "determinizing");
  RawDfa dfa = subset_dfa(nfa, effort);
  return finished(nfa.alphabet(), minimized(std::move(dfa), kGainOfAWholeDfa, effort), effort);
}

Dfa by_pruned_hopcroft(const ReducedNfa& nfa, const OrderedGraph& ordered, const Effort& effort) {
  effort.begin(Phase::kExplore, "determinizing with pruned subsets");
  Hooks hooks;
  if (ordered.has_order()) {
    hooks.encoding = encoding_for_pruned(ordered);
    hooks.make_rewriter = [&](const Graph& /*graph*/, const Encoding& encoding) {
      return std::make_unique<Pruner>(ordered, encoding, effort.counts);
    };
  }
  RawDfa dfa = subset_dfa(over_numbers(ordered.graph.copy()), effort, hooks);
  return over_original_symbols(nfa, minimized(std::move(dfa), kGainOfAWholeDfa, effort), effort);
}

Dfa on_the_fly(const ReducedNfa& nfa, const OrderedGraph& ordered, const Effort& effort) {
  effort.begin(Phase::kExplore, "minimizing on the fly");
  return over_original_symbols(nfa, explored_on_the_fly(ordered, effort), effort);
}

Dfa by_brzozowski(const ReducedNfa& nfa, const Effort& effort) {
  effort.begin(Phase::kExplore, "determinizing backwards");
  RawDfa backward = subset_dfa(over_numbers(reversed_nfa(nfa, effort)), effort);
  effort.gains(kGainOfAFirstHalf);
  if (backward.in_order) {
    if (auto dfa = second_half_by_tiles(nfa, backward, kMostSubsetsBeforeMinimizing, effort))
      return *dfa;
  }
  backward = minimized(std::move(backward), 1, effort);
  return second_half(nfa, backward, effort);
}

// Backwards, subsets are mostly wide, and simulation seldom pays for itself.
Dfa by_brzozowski_on_the_fly(const ReducedNfa& nfa, const Effort& effort) {
  effort.clock.enter(Phase::kReduce);
  const OrderedGraph unordered{without_epsilon_edges(reversed_nfa(nfa, effort), effort)};
  effort.begin(Phase::kExplore, "minimizing backwards on the fly");
  const RawDfa backward = explored_on_the_fly(unordered, effort);
  effort.gains(kGainOfAFirstHalf);
  return second_half(nfa, backward, effort);
}

}  // namespace powerset::detail
