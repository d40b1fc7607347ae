// Reversing sorts the edges by their targets. Threads first deal their own edges out to ranges of
// targets, and then each sorts a range.
#include <array>
#include <numeric>
#include <optional>

#include "automata/graph_pieces.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {
namespace {

struct Arrow {
  State source;
  Edge edge;
};

auto edges_from(const Graph& graph, State begin, State end) {
  return [&graph, begin, end](auto visit) {
    for (State state = begin; state < end; ++state) {
      for (const Edge edge : graph.row(state)) visit(state, edge);
    }
  };
}

// In the order of the symbols, and then of the sources, so that reversed rows need no sorting.
template <class ForEachEdge, class Visit>
void visit_by_symbol(ForEachEdge for_each_edge, std::size_t edges, Symbol symbols, Visit visit) {
  Buffer<std::uint32_t> next(std::size_t{symbols} + 2);
  for_each_edge([&](State /*source*/, Edge edge) { ++next[std::min(edge.symbol, symbols) + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<std::array<State, 2>> ends(edges);
  for_each_edge([&](State source, Edge edge) {
    ends[next[std::min(edge.symbol, symbols)]++] = {source, edge.target};
  });
  for (std::uint32_t place = 0, symbol = 0; place < edges; ++place) {
    while (place == next[symbol]) ++symbol;
    visit(ends[place][0], Edge{symbol == symbols ? kEpsilon : symbol, ends[place][1]});
  }
}

// The edges are all those into [begin, end), in the order of their sources.
template <class ForEachEdge>
void add_reversed_rows(ForEachEdge for_each_edge, State begin, State end, Graph& result) {
  constexpr std::size_t kMostCopiedEdges = 1 << 22;
  Buffer<std::uint32_t> ends(std::size_t{end - begin} + 1);
  Pacer pacer;
  for_each_edge([&](State /*source*/, Edge edge) {
    ++ends[edge.target - begin + 1];
    pacer.step();
  });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const std::size_t edges = ends[end - begin];
  result.edges.resize(edges);
  const auto place = [&](State source, Edge edge) {
    result.edges[ends[edge.target - begin]++] = {edge.symbol, source};
    pacer.step();
  };
  // Where rows are short or memory counts, they are sorted one by one.
  if (edges < 2 * ends.size() || edges < result.symbols || edges > kMostCopiedEdges) {
    for_each_edge(place);
  } else {
    visit_by_symbol(for_each_edge, edges, result.symbols, place);
  }
  for (State state = begin; state < end; ++state) {
    result.edges.resize(ends[state - begin]);
    result.close_row(false);
  }
}

// The edges of each piece of sources, sorted by the pieces of their targets.
class DealtEdges {
 public:
  DealtEdges(const Graph& graph, State in_piece, Team& team)
      : in_piece_(in_piece),
        arrows_(graph.edges.size()),
        bounds_((graph.size() - 1) / in_piece + 1) {
    fault_in(team, arrows_);
    team.run_each(bounds_.size(), [&](std::size_t index) {
      const auto begin = static_cast<State>(index * in_piece);
      const auto own = edges_from(graph, begin, begin + std::min(in_piece, graph.size() - begin));
      std::vector<std::uint32_t> next(bounds_.size() + 1);
      next[0] = graph.offsets[begin];
      Pacer pacer;
      own([&](State /*source*/, Edge edge) { ++next[edge.target / in_piece + 1]; });
      std::partial_sum(next.begin(), next.end(), next.begin());
      bounds_[index] = next;
      own([&](State source, Edge edge) {
        arrows_[next[edge.target / in_piece]++] = {source, edge};
        pacer.step();
      });
    });
  }

  [[nodiscard]] auto into_piece_from(State begin) const {
    return [this, piece = begin / in_piece_](auto visit) {
      for (const auto& bounds : bounds_) {
        for (auto place = bounds[piece]; place < bounds[piece + 1]; ++place)
          visit(arrows_[place].source, arrows_[place].edge);
      }
    };
  }

 private:
  State in_piece_;
  Buffer<Arrow> arrows_;
  std::vector<std::vector<std::uint32_t>> bounds_;
};

}  // namespace

Graph reversed(const Graph& graph, Team& team) {
  // Threads keep the edges twice more.
  const std::uint64_t edges = graph.edges.size();
  State in_piece = states_in_piece(team, graph.size(), edges);
  if (Governor* governor = Governor::current();
      in_piece < graph.size() && governor != nullptr && governor->is_short_of(64 * edges))
    in_piece = graph.size();
  std::optional<DealtEdges> dealt;
  if (in_piece < graph.size()) dealt.emplace(graph, in_piece, team);
  Graph result = graph_in_pieces(
      team, graph.symbols, graph.size(), in_piece, [&](State begin, State end, Graph& piece) {
        if (dealt) return add_reversed_rows(dealt->into_piece_from(begin), begin, end, piece);
        add_reversed_rows(edges_from(graph, begin, end), begin, end, piece);
      });
  for_each_bit(graph.finals.data(), graph.finals.size(),
               [&](State state) { result.initial.push_back(state); });
  for (const State state : graph.initial) set_bit(result.finals.data(), state);
  return result;
}

Graph reversed(const Graph& graph) {
  Team alone(1);
  return reversed(graph, alone);
}

}  // namespace powerset::detail
