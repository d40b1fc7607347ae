#include "automata/graph_pieces.hpp"

#include "system/sharing.hpp"

namespace powerset::detail {

State states_in_piece(const Team& team, State states, std::uint64_t edges) {
  constexpr std::uint64_t kFewestEdges = 2048;
  const std::uint64_t most = edges / kFewestEdges;
  const std::uint64_t cores = team.would_share(most / 2) ? team.cores() : 1;
  const std::uint64_t pieces = cores == 1 ? 1 : std::min(most, 2 * cores);
  return static_cast<State>(std::max<std::uint64_t>(1, (states + pieces - 1) / pieces));
}

Graph graph_in_pieces(Team& team, Symbol symbols, State states, State in_piece,
                      const std::function<void(State, State, Graph&)>& add_rows) {
  Graph whole(symbols);
  if (states <= in_piece) {
    add_rows(0, states, whole);
    return whole;
  }
  std::vector<Graph> pieces((states - 1) / in_piece + 1);
  const auto first_of = [&](std::size_t index) { return static_cast<State>(index * in_piece); };
  team.run_each(pieces.size(), [&](std::size_t index) {
    Graph own(symbols);
    add_rows(first_of(index), first_of(index) + std::min(in_piece, states - first_of(index)), own);
    pieces[index] = std::move(own);
  });
  std::vector<std::uint64_t> before{0};
  whole.finals.resize(words_for(states));
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    const Graph& piece = pieces[index];
    assert(!piece.has_outputs());
    before.push_back(before.back() + piece.edges.size());
    whole.epsilon_edges += piece.epsilon_edges;
    for_each_bit(piece.finals.data(), piece.finals.size(),
                 [&](State state) { set_bit(whole.finals.data(), first_of(index) + state); });
  }
  require_room_for_nfa(states, before.back());
  whole.offsets.resize(std::size_t{states} + 1);
  whole.edges.resize(before.back());
  fault_in(team, whole.offsets, whole.edges);
  team.run_each(pieces.size(), [&](std::size_t index) {
    const Graph piece = std::move(pieces[index]);
    std::ranges::copy(piece.edges, whole.edges.data() + before[index]);
    for (State state = 1; state <= piece.size(); ++state) {
      whole.offsets[first_of(index) + state] =
          static_cast<std::uint32_t>(before[index] + piece.offsets[state]);
    }
  });
  return whole;
}

Graph graph_of_rows(const DfaRows& rows, Team& team) {
  const std::size_t piece = 64 * words_for(rows_per_piece(rows));
  const auto before =
      sums_before_pieces(team, rows.size(), piece, [&](std::size_t begin, std::size_t end) {
        std::uint64_t arcs = 0;
        for (; begin < end; ++begin)
          rows.for_each_arc(static_cast<State>(begin),
                            [&](Symbol /*on*/, State /*to*/) { ++arcs; });
        return arcs;
      });
  require_room_for_nfa(rows.size(), before.back());
  Graph graph(rows.classes());
  graph.offsets.resize(std::size_t{rows.size()} + 1);
  graph.edges.resize(before.back());
  graph.finals.resize(words_for(rows.size()));
  fault_in(team, graph.offsets, graph.edges);
  Shared<std::uint64_t> epsilon_edges;
  team.run_pieces(rows.size(), piece, [&](std::size_t begin, std::size_t end) {
    std::uint64_t silent = 0;
    Edge* out = graph.edges.data() + before[begin / piece];
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      Edge* const first = out;
      rows.for_each_arc(state, [&](Symbol symbol, State target) {
        *out++ = {symbol, target};
        silent += symbol == kEpsilon ? 1 : 0;
      });
      sort_row({first, out});
      graph.offsets[state + 1] = static_cast<std::uint32_t>(out - graph.edges.data());
      if (rows.accepting(state)) set_bit(graph.finals.data(), state);
    }
    if (silent != 0) epsilon_edges += silent;
  });
  graph.epsilon_edges = epsilon_edges;
  return graph;
}

}  // namespace powerset::detail
