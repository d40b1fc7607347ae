#include "automata/graph.hpp"

#include <fmt/format.h>

#include <array>
#include <numeric>

#include "powerset/errors.hpp"

namespace powerset::detail {
namespace {

// In the order of the symbols, and then of the sources, so that reversed rows need no sorting.
// Where rows are short or memory counts, it goes by the sources alone.
template <class Visit>
void for_each_edge_by_symbol(const Graph& graph, Visit visit) {
  constexpr std::size_t kMostCopiedEdges = 1 << 22;
  const auto by_source = [&](auto each) {
    for (State state = 0; state < graph.size(); ++state) {
      for (const Edge edge : graph.row(state)) each(state, edge);
    }
  };
  const std::size_t edges = graph.edges.size();
  if (edges < 2 * std::size_t{graph.size()} || edges < graph.symbols || edges > kMostCopiedEdges)
    return by_source(visit);
  Buffer<std::uint32_t> next(std::size_t{graph.symbols} + 2);
  for (const Edge edge : graph.edges) ++next[std::min(edge.symbol, graph.symbols) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<std::array<State, 2>> ends(edges);
  by_source([&](State source, Edge edge) {
    ends[next[std::min(edge.symbol, graph.symbols)]++] = {source, edge.target};
  });
  for (std::uint32_t place = 0, symbol = 0; place < edges; ++place) {
    while (place == next[symbol]) ++symbol;
    visit(ends[place][0], Edge{symbol == graph.symbols ? kEpsilon : symbol, ends[place][1]});
  }
}

// Says whether the state has any.
bool close_outputs(Graph& graph, State state) {
  Buffer<OutputValue>& values = graph.output_values;
  graph.output_offsets.resize(std::size_t{state} + 1);
  OutputValue* first = values.data() + graph.output_offsets[state];
  governed_sort(first, values.end());
  values.resize(std::unique(first, values.end()) - values.data());
  if (values.size() > kMostNfaEdges)
    throw LimitError(fmt::format("an NFA has at most {} outputs", kMostNfaEdges));
  graph.output_offsets.push_back(static_cast<std::uint32_t>(values.size()));
  return first != values.end();
}

}  // namespace

Graph Graph::copy() const {
  Graph result(symbols);
  result.offsets.append(std::span<const std::uint32_t>(offsets).subspan(1));
  result.edges.append(edges);
  result.initial = initial;
  result.finals.append(finals);
  result.epsilon_edges = epsilon_edges;
  result.copy_outputs_of(*this);
  return result;
}

void Graph::copy_outputs_of(const Graph& other) {
  output_offsets.append(other.output_offsets);
  output_values.append(other.output_values);
  reporting = other.reporting;
}

void Graph::close_row(bool final) {
  const State state = size();
  Edge* first = edges.data() + offsets[state];
  if (sort_row({first, edges.end()})) edges.resize(std::unique(first, edges.end()) - edges.data());
  if (edges.size() > kMostNfaEdges || state >= kMostNfaStates) {
    throw LimitError(fmt::format("an NFA has at most {} states and {} transitions", kMostNfaStates,
                                 kMostNfaEdges));
  }
  assert(std::all_of(first, edges.end(),
                     [&](Edge edge) { return edge.symbol < symbols || edge.symbol == kEpsilon; }));
  offsets.push_back(static_cast<std::uint32_t>(edges.size()));
  epsilon_edges += epsilon_row(state).size();
  finals.resize(words_for(state + 1));
  if (has_outputs()) final = close_outputs(*this, state) || final;
  if (final) set_bit(finals.data(), state);
}

Graph reversed(const Graph& graph) {
  Buffer<std::uint32_t> ends(std::size_t{graph.size()} + 1);
  Pacer pacer;
  for (const Edge edge : graph.edges) {
    ++ends[edge.target + 1];
    pacer.step();
  }
  for (State state = 0; state < graph.size(); ++state) ends[state + 1] += ends[state];
  Graph result(graph.symbols);
  result.edges.resize(graph.edges.size());
  for_each_edge_by_symbol(graph, [&](State source, Edge edge) {
    result.edges[ends[edge.target]++] = {edge.symbol, source};
    pacer.step();
  });
  for_each_bit(graph.finals.data(), graph.finals.size(),
               [&](State state) { result.initial.push_back(state); });
  for (State state = 0; state < graph.size(); ++state) {
    result.edges.resize(ends[state]);
    result.close_row(false);
  }
  for (const State state : graph.initial) set_bit(result.finals.data(), state);
  return result;
}

}  // namespace powerset::detail
