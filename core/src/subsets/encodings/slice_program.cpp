#include "subsets/encodings/slice_program.hpp"

#include "automata/components.hpp"

namespace powerset::detail {
namespace {

std::uint32_t slice_of_bit(State bit) { return bit / 64 * kPlaneSlices + bit % 64; }

}  // namespace

SliceProgram::SliceProgram(const Graph& graph, const Survey& survey, std::span<const State> bit_of,
                           State entries)
    : key_words(static_cast<std::uint32_t>(words_for(entries))),
      first_unkeyed(slice_of_bit(entries)),
      planes(static_cast<std::uint32_t>(words_for(graph.size()))),
      closes_successors(survey.epsilon_reaches_entries),
      moves(graph.symbols) {
  const auto slice = [&](State state) { return slice_of_bit(bit_of[state]); };
  ask_for_memory(graph.edges.size() * sizeof(Step));
  Pacer pacer;
  for (State state = 0; state < graph.size(); pacer.step(graph.row(state++).size())) {
    if (graph.is_final(state)) finals.push_back(slice(state));
    for (const Edge edge : graph.symbol_row(state)) {
      moves[edge.symbol].push_back({slice(state), slice(edge.target)});
    }
  }
  if (graph.epsilon_edges == 0) return;
  const Components components(graph, Components::kOfEpsilonEdges);
  for (std::size_t index = components.size(); index-- > 0;) {
    const auto component = components[index];
    const std::uint32_t hub = slice(component.front());
    for (const State state : component.subspan(1)) closure.push_back({slice(state), hub});
    for (const State state : component) {
      if (slice(state) != hub) closure.push_back({hub, slice(state)});
      for (const Edge edge : graph.epsilon_row(state)) closure.push_back({hub, slice(edge.target)});
    }
  }
}

}  // namespace powerset::detail
