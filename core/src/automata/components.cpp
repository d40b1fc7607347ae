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

Buffer<State> states_before_cycles(const Graph& graph) {
  Buffer<std::uint32_t> ways_in(graph.size());
  for (const Edge edge : graph.edges) ++ways_in[edge.target];
  Buffer<State> states;
  Pacer pacer;
  // A sweep reads the graph in order. Only a state that it has passed is taken out of turn.
  for (State swept = 0, next = 0; swept < graph.size(); ++swept) {
    if (ways_in[swept] == 0) states.push_back(swept);
    for (; next < states.size(); ++next) {
      const auto row = graph.row(states[next]);
      for (const Edge edge : row) {
        if (--ways_in[edge.target] == 0 && edge.target <= swept) states.push_back(edge.target);
      }
      pacer.step(1 + row.size());
    }
  }
  return states;
}

}  // namespace powerset::detail
