#include "inclusion/sides.hpp"

#include "bisimulation/bisimulation.hpp"
#include "language/shapes.hpp"
#include "prepare/symbol_classes.hpp"
#include "reduce/ranking.hpp"
#include "reduce/simulation.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

State whole_words(State states) { return static_cast<State>(64 * words_for(states)); }

void append_side(const Nfa& nfa, Graph& graph, Governor& governor) {
  const Nfa plain = remove_epsilon_under(nfa, governor);
  const Graph& side = plain.graph();
  Pacer pacer(governor);
  const State base = graph.size();
  for (const State state : side.initial) graph.initial.push_back(base + state);
  graph.edges.reserve(graph.edges.size() + side.edges.size());
  for (State state = 0; state < side.size(); ++state) {
    for (const Edge edge : side.row(state))
      graph.edges.push_back({edge.symbol, base + edge.target});
    graph.close_row(side.is_final(state));
    pacer.step(1 + side.row(state).size());
  }
}

// Merges the states of each group, but never those of different sides.
Sides merged_on_each_side(const Sides& sides, const StateMap& groups) {
  StateMap map{Buffer<State>(sides.graph.size())};
  const auto number = [&](State begin, State end) {
    Vector<State> image(groups.size, kNoState);
    for (State state = begin; state < end; ++state) {
      const State group = groups.image[state];
      if (group != kNoState && image[group] == kNoState) image[group] = map.size++;
      map.image[state] = group == kNoState ? kNoState : image[group];
    }
  };
  number(0, sides.boundary);
  const State boundary = map.size = whole_words(map.size);
  number(sides.boundary, sides.graph.size());
  return {quotient(sides.graph, map), boundary, sides.symbol_of};
}

}  // namespace

Pair Sides::split(SparseSet members, Side own) const {
  const auto middle = std::ranges::lower_bound(members, boundary / 64, {}, &RowWord::index);
  const SparseSet first(members.begin(), middle);
  const SparseSet second(middle, members.end());
  return own == Side::kFirst ? Pair{first, second} : Pair{second, first};
}

Sides side_by_side(const Nfa& first, const Nfa& second, Governor& governor) {
  Graph graph(first.alphabet().size());
  append_side(first, graph, governor);
  const State boundary = whole_words(graph.size());
  while (graph.size() < boundary) graph.close_row(false);
  append_side(second, graph, governor);
  const SymbolClasses classes = find_symbol_classes(graph);
  std::vector<Symbol> symbol_of(classes.count);
  for (Symbol symbol = graph.symbols; symbol-- > 0;) {
    if (classes.of_symbol[symbol] != kNoClass) symbol_of[classes.of_symbol[symbol]] = symbol;
  }
  if (classes.count != graph.symbols) graph = with_one_symbol_a_class(graph, classes);
  return {std::move(graph), boundary, std::move(symbol_of)};
}

BisimilarSides by_bisimulation(const Sides& sides, Team& team, Governor& governor) {
  const Sides trimmed = merged_on_each_side(sides, useful_states(sides.graph, team));
  const StateMap groups = bisimilar_states(trimmed.graph, team, governor);
  std::array<std::vector<State>, 2> starts;
  for (const State state : trimmed.graph.initial)
    starts.at(static_cast<std::size_t>(trimmed.side_of(state))).push_back(groups.image[state]);
  for (auto& each : starts) sort_unique(each);
  return {
      merged_on_each_side(trimmed, groups),
      {std::ranges::includes(starts[1], starts[0]), std::ranges::includes(starts[0], starts[1])}};
}

void add_simulation(Sides& sides, std::uint64_t budget, Team& team, Governor& governor) {
  const State size = sides.graph.size();
  auto simulation = size == 0 ? std::nullopt : find_simulation(sides.graph, budget, team, governor);
  if (!simulation) return;
  BitMatrix& below = simulation->below;
  // States that simulate each other pass their edges to the first of them on their own side. All
  // keep their numbers.
  const Ranking ranking(below, size, team, governor);
  StateMap leaders{Buffer<State>(size), size};
  std::array first_on_side{std::vector(size, kNoState), std::vector(size, kNoState)};
  for (State state = 0; state < size; ++state) {
    State& first =
        first_on_side.at(static_cast<std::size_t>(sides.side_of(state)))[ranking.leader_of(state)];
    leaders.image[state] = first = std::min(first, state);
    if (first == state) below.row(state)[state / 64] &= ~bit_mask(state);
  }
  sides.graph = quotient(sides.graph, leaders);
  sides.below = std::move(below);
}

}  // namespace powerset::detail
