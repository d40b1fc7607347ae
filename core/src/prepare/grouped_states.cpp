#include "prepare/grouped_states.hpp"

#include <numeric>

namespace powerset::detail {

std::optional<Graph> with_states_grouped_by_symbol(const Graph& graph) {
  assert(graph.epsilon_edges == 0);
  // A state's group is its only symbol plus one, or 0 without any, or else the last group.
  const Symbol mixed = graph.symbols + 1;
  Buffer<Symbol> group_of(graph.size());
  for (const Edge edge : graph.edges) {
    Symbol& group = group_of[edge.target];
    group = group == 0 || group == edge.symbol + 1 ? edge.symbol + 1 : mixed;
  }
  const std::size_t to_mixed =
      std::ranges::count(graph.edges, mixed, [&](Edge edge) { return group_of[edge.target]; });
  if (2 * to_mixed > graph.edges.size()) return std::nullopt;

  std::vector<State> next(std::size_t{mixed} + 2);
  for (const Symbol group : group_of) ++next[group + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<State> number(graph.size());
  Buffer<State> origin(graph.size());
  for (State state = 0; state < graph.size(); ++state)
    origin[number[state] = next[group_of[state]]++] = state;

  Graph result(graph.symbols);
  for (const State state : graph.initial) result.initial.push_back(number[state]);
  sort_unique(result.initial);
  result.edges.reserve(graph.edges.size());
  for (const State state : origin) {
    for (const Edge edge : graph.row(state))
      result.edges.push_back({edge.symbol, number[edge.target]});
    result.close_row(graph.is_final(state));
  }
  return result;
}

}  // namespace powerset::detail
