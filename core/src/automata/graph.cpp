#include "automata/graph.hpp"

#include <fmt/format.h>

#include "powerset/errors.hpp"

namespace powerset::detail {
namespace {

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

}  // namespace powerset::detail
