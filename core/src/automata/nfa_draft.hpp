// An NFA under construction: what NfaBuilder wraps, and what readers fill directly.
#pragma once

#include <string>
#include <vector>

#include "automata/graph.hpp"
#include "automata/name_index.hpp"
#include "symbols/alphabet.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {

struct NfaDraft {
  struct Transition {
    State source;
    Symbol symbol;
    State target;
  };

  static constexpr std::size_t kTransitionsInPiece = 1 << 15;

  Nfa build() &&;
  [[nodiscard]] int threads() const {
    return threads_for(transitions.size() / (4 * kTransitionsInPiece));
  }
  template <class Change>
  void change_transitions(Change change) {
    Team(threads()).run_pieces(
        transitions.size(), kTransitionsInPiece, [&](std::size_t begin, std::size_t end) {
          std::for_each(transitions.data() + begin, transitions.data() + end, change);
        });
  }

  State states = 0;
  NameIndex symbols;
  std::vector<Symbol> epsilon_symbols;  // those of `symbols` that turned out to spell ε
  Buffer<Transition> transitions;
  std::vector<State> initial;
  std::vector<State> finals;
  Vector<std::pair<State, OutputValue>> outputs;
  Reporting reporting;
  std::vector<std::string> state_names;
  AlphabetData alphabet;  // all but its names
};

}  // namespace powerset::detail
