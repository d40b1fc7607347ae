// What an Nfa holds: a graph over an alphabet, or decision diagrams.
#pragma once

#include <optional>
#include "automata/diagram_rows.hpp"
#include "automata/graph.hpp"
#include "symbols/refinement.hpp"
#include "system/attachment.hpp"

namespace powerset::detail {

struct NfaData {
  Alphabet alphabet;
  Graph graph;
  std::vector<std::string> state_names;  // empty if the states have none
  SharedDiagramRows diagram{};           // with these, the alphabet and the graph are empty
  // What running words through it has worked out, by symbols and by assignments.
  Attachment matching{};
  Attachment walking{};
};

inline bool is_diagram(const Nfa& nfa) { return nfa.data().diagram != nullptr; }
Nfa nfa_with(SharedDiagramRows rows, std::vector<std::string> state_names = {});
// Null unless it is over variables.
const symbolic::Variables* variables_of(const Nfa& nfa);

inline const std::vector<std::string>& state_names(const Nfa& nfa) {
  return nfa.data().state_names;
}
inline std::vector<std::string> copied_state_names(const Nfa& nfa) {
  ask_for_memory(state_names(nfa).size() * sizeof(std::string));
  return state_names(nfa);
}

Nfa as_nfa(const Automaton& automaton);

// Throws InputError if it has any. `what` is the subject of the message.
void refuse_outputs(const Nfa& nfa, std::string_view what);

std::vector<bool> symbols_on_edges(const Graph& graph);
// Appends an edge on each part of each edge's symbol.
void append_parts(std::span<const Edge> row, const SymbolParts& parts, Buffer<Edge>& edges);
std::uint64_t edges_on_parts(const Graph& graph, const SymbolParts& parts);
// The NFA with its edges on the parts of their symbols.
Nfa on_parts(const Nfa& nfa, const Alphabet& alphabet, const SymbolParts& parts);
// The same language over an alphabet that has these symbols too. Neither is over variables.
Nfa over_more_symbols(const Nfa& nfa, const Alphabet& more);

// The pairs of a state and a target. for_each_target(state, visit) may name one several times.
template <class ForEachTarget>
std::uint64_t count_targets(State states, ForEachTarget for_each_target) {
  Buffer<State> seen_by(states);  // a state plus one
  std::uint64_t count = 0;
  Pacer pacer;
  for (State state = 0; state < states; ++state, pacer.step()) {
    for_each_target(state, [&](State target) {
      count += std::exchange(seen_by[target], state + 1) != state + 1 ? 1 : 0;
    });
  }
  return count;
}

}  // namespace powerset::detail
