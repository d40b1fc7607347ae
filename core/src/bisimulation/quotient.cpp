#include "bisimulation/quotient.hpp"

#include "automata/graph_pieces.hpp"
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

Graph quotient(const Graph& graph, const StateMap& map, Team& team) {
  // The old states of each new one form a list.
  Vector<State> first(map.size, kNoState);
  Buffer<State> next(graph.size());
  for (State state = graph.size(); state-- > 0;) {
    if (map.image[state] != kNoState) next[state] = std::exchange(first[map.image[state]], state);
  }
  const auto add_rows = [&](State begin, State end, Graph& piece) {
    Pacer pacer;
    for (const State head : std::span(first).subspan(begin, end - begin)) {
      bool final = false;
      for (State state = head; state != kNoState; state = next[state]) {
        final = final || graph.is_final(state);
        piece.add_outputs_of(graph, state);
        for (const Edge edge : graph.row(state)) {
          if (map.image[edge.target] != kNoState)
            piece.edges.push_back({edge.symbol, map.image[edge.target]});
        }
        pacer.step(1 + graph.row(state).size());
      }
      piece.close_row(final);
    }
  };
  const State in_piece =
      graph.has_outputs() ? map.size : states_in_piece(team, map.size, graph.edges.size());
  Graph result = graph_in_pieces(team, graph.symbols, map.size, in_piece, add_rows);
  for (const State state : graph.initial) {
    if (map.image[state] != kNoState) result.initial.push_back(map.image[state]);
  }
  sort_unique(result.initial);
  return result;
}

Graph quotient(const Graph& graph, const StateMap& map) {
  Team alone(1);
  return quotient(graph, map, alone);
}

StateMap useful_states(const Graph& graph) {
  Team alone(1);
  return useful_states(graph, alone);
}

StateMap useful_states(const Graph& graph, Team& team) {
  const std::vector<bool> reachable = reachable_states(graph);
  const std::vector<bool> co_reachable = reachable_states(reversed(graph, team));
  StateMap map{Buffer<State>(graph.size())};
  for (State state = 0; state < graph.size(); ++state)
    map.image[state] = reachable[state] && co_reachable[state] ? map.size++ : kNoState;
  return map;
}

}  // namespace powerset::detail
