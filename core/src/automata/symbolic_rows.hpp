// What an Nfa or a Dfa holds if its rows are not kept symbol by symbol. The folder `symbolic`
// implements it. Code that asks for an alphabet or for edges gets those of a listing, which is made
// then, so such code is right without knowing of this.
#pragma once

#include "powerset/automata.hpp"

namespace powerset::detail {

class SymbolicRows {
 public:
  virtual ~SymbolicRows() = default;

  // These throw LimitError if the symbols are too many.
  [[nodiscard]] virtual const Nfa& listed_nfa() const = 0;
  [[nodiscard]] virtual const Dfa& listed_dfa() const = 0;
  // Whether callers know the automaton by its listing: by its counts, numbers and written form.
  [[nodiscard]] virtual bool shows_listing() const = 0;

  [[nodiscard]] virtual std::vector<std::string> variables() const = 0;
  [[nodiscard]] virtual State states() const = 0;
  [[nodiscard]] virtual std::uint64_t transitions() const = 0;
  [[nodiscard]] virtual std::span<const State> initial_states() const = 0;
  [[nodiscard]] virtual bool is_final(State state) const = 0;
  [[nodiscard]] virtual bool is_deterministic() const = 0;
  [[nodiscard]] virtual std::uint64_t fingerprint() const = 0;
  [[nodiscard]] virtual bool accepts(std::span<const std::string_view> word) const = 0;
};

using SharedSymbolicRows = std::shared_ptr<const SymbolicRows>;

Nfa nfa_with(SharedSymbolicRows rows);
Dfa dfa_with(SharedSymbolicRows rows);

// Null for an automaton that is kept by symbols.
const SharedSymbolicRows& symbolic_rows(const Nfa& nfa);
const SharedSymbolicRows& symbolic_rows(const Dfa& dfa);

// Whether there are no symbols to show, unless a caller insists.
template <class Automaton>
bool hides_symbols(const Automaton& automaton) {
  return automaton.is_symbolic() && !symbolic_rows(automaton)->shows_listing();
}

}  // namespace powerset::detail
