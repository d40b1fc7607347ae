#include "bisimulation/quotient.hpp"

#include "system/governed.hpp"

namespace powerset::detail {
namespace {

std::vector<bool> reachable_states(const Graph& graph) {
  std::vector<bool> reached(graph.size());
  Buffer<State> pending;
  pending.append(graph.initial);
  Pacer pacer;
  for (const State state : pending) reached[state] = true;
  while (!pending.empty()) {
    const auto row = graph.row(pending.pop_back());
    pacer.step(1 + row.size());
    for (const Edge edge : row) {
      if (!reached[edge.target]) pending.push_back(edge.target);
      reached[edge.target] = true;
    }
  }
  return reached;
}

}  // namespace

Graph quotient(const Graph& graph, const StateMap& map) {
  // The old states of each new one form a list.
  Vector<State> first(map.size, kNoState);
  Buffer<State> next(graph.size());
  for (State state = graph.size(); state-- > 0;) {
    if (map.image[state] != kNoState) next[state] = std::exchange(first[map.image[state]], state);
  }
  Graph result(graph.symbols);
  for (const State head : first) {
    bool final = false;
    for (State state = head; state != kNoState; state = next[state]) {
      final = final || graph.is_final(state);
      result.add_outputs_of(graph, state);
      for (const Edge edge : graph.row(state)) {
        if (map.image[edge.target] != kNoState)
          result.edges.push_back({edge.symbol, map.image[edge.target]});
      }
    }
    result.close_row(final);
  }
  for (const State state : graph.initial) {
    if (map.image[state] != kNoState) result.initial.push_back(map.image[state]);
  }
  sort_unique(result.initial);
  return result;
}

StateMap useful_states(const Graph& graph) {
  const std::vector<bool> reachable = reachable_states(graph);
  const std::vector<bool> co_reachable = reachable_states(reversed(graph));
  StateMap map{Buffer<State>(graph.size())};
  for (State state = 0; state < graph.size(); ++state)
    map.image[state] = reachable[state] && co_reachable[state] ? map.size++ : kNoState;
  return map;
}

}  // namespace powerset::detail
