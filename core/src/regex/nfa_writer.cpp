#include "regex/nfa_writer.hpp"

#include <fmt/format.h>

#include "language/utf8.hpp"

namespace powerset::detail {

NfaWriter::NfaWriter(const ResolvedPattern& pattern, Governor& governor)
    : pattern_(pattern), pacer_(governor) {
  draft_.alphabet = pattern.alphabet.data();
  for (const auto& name : pattern.alphabet.names()) draft_.symbols.number(name);
}

void NfaWriter::add_edge(State source, Symbol symbol, State target) {
  if (draft_.transitions.size() >= kMostPatternEdges) {
    throw LimitError(
        fmt::format("the pattern's NFA passes the limit of {} edges", kMostPatternEdges));
  }
  pacer_.step();
  draft_.transitions.push_back({source, symbol, target});
}

void NfaWriter::add_leaf(NodeId node, State source, State target) {
  const NodeKind kind = tree()[node].kind;
  if (kind == NodeKind::kEmptyWord) {
    add_epsilon(source, target);
  } else if (kind == NodeKind::kSymbols) {
    for (const Symbol symbol : pattern_.symbols_of_set[tree()[node].first])
      add_edge(source, symbol, target);
  } else if (kind == NodeKind::kAssertion) {
    assertions_.emplace(source, AssertionEdge{static_cast<Assertion>(tree()[node].first), target});
  } else if (kind == NodeKind::kReport) {
    draft_.outputs.emplace_back(draft_.states, tree()[node].first);
    add_epsilon(source, add_state());
  } else if (kind == NodeKind::kMarker) {
    assertions_.emplace(source, AssertionEdge{{}, target});
  } else if (is_look_around(kind)) {
    assertions_.emplace(source, AssertionEdge{{}, target, &pattern_.automata.at(node).graph()});
  } else if (kind != NodeKind::kNothing) {
    const Nfa& part = pattern_.automata.at(node);
    const State offset = std::exchange(draft_.states, draft_.states + part.num_states());
    for (const State state : part.initial_states()) add_epsilon(source, offset + state);
    for (State state = 0; state < part.num_states(); ++state) {
      for (const Edge edge : part.edges(state)) {
        // A complement ranges over characters only.
        if (edge.symbol == kEpsilon || !stray_bytes_named(pattern_.alphabet.name(edge.symbol)))
          add_edge(offset + state, edge.symbol, offset + edge.target);
      }
      if (part.is_final(state)) add_epsilon(offset + state, target);
    }
  }
}

Nfa NfaWriter::finish(State start) && {
  draft_.initial = {start};
  draft_.reporting = tree().reporting;
  const Nfa nfa = std::move(draft_).build();
  return assertions_.empty() ? nfa : without_assertions(nfa, assertions_, pacer_);
}

}  // namespace powerset::detail
