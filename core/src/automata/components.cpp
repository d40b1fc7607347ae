// Tarjan's algorithm, with a stack of its own in place of recursion.
#include "automata/components.hpp"

namespace powerset::detail {

Components::Components(const Graph& graph, Kind kind) {
  struct Visit {
    State state;
    State rank;           // its place among the open states, from 1
    State lowest;         // of the ranks that it reaches
    std::uint32_t edges;  // those from here on are done
  };
  constexpr State kUnseen = 0;
  constexpr State kClosed = kNoState;
  Buffer<State> rank_of(graph.size());
  Buffer<State> open;
  Buffer<Visit> path;
  states_.reserve(graph.size());
  bounds_.reserve(std::size_t{graph.size()} + 1);
  bounds_.push_back(0);
  const auto enter = [&](State state) {
    open.push_back(state);
    const State rank = rank_of[state] = static_cast<State>(open.size());
    return Visit{state, rank, rank, graph.offsets[state + 1]};
  };
  const auto close_from = [&](State rank) {
    while (open.size() >= rank) {
      const State state = open.pop_back();
      rank_of[state] = kClosed;
      states_.push_back(state);
    }
    bounds_.push_back(static_cast<std::uint32_t>(states_.size()));
  };
  // Most edges lead to a higher number, and then find their target closed already.
  for (State root = graph.size(); root-- > 0;) {
    if (rank_of[root] != kUnseen) continue;
    for (Visit visit = enter(root);;) {
      if (visit.edges != graph.offsets[visit.state] &&
          (kind == kOfAllEdges || graph.edges[visit.edges - 1].symbol == kEpsilon)) {
        const State target = graph.edges[--visit.edges].target;
        if (rank_of[target] == kUnseen) {
          path.push_back(std::exchange(visit, enter(target)));
        } else {
          visit.lowest = std::min(visit.lowest, rank_of[target]);
        }
        continue;
      }
      if (visit.lowest == visit.rank) close_from(visit.rank);
      if (path.empty()) break;
      const State lowest = std::exchange(visit, path.pop_back()).lowest;
      visit.lowest = std::min(visit.lowest, lowest);
    }
  }
}

}  // namespace powerset::detail
