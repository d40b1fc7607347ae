// What an Nfa holds.
//
// A pattern's NFA has a symbol for each character, and a class may have 100,000 of them. So it is
// kept with ranges, and spelled out only as far as a caller looks. Code that works on ranged() and
// returns spelled_out() never pays for characters. Code that ignores all this is still right.
#pragma once

#include <functional>
#include <optional>

#include "automata/graph.hpp"
#include "automata/open_form.hpp"
#include "automata/symbolic_rows.hpp"
#include "symbols/refinement.hpp"
#include "system/attachment.hpp"
#include "system/lazy.hpp"

namespace powerset::detail {

struct NfaData {
  // For an NFA that is spelled out, these are empty.
  Alphabet alphabet;
  Graph graph;
  std::vector<std::string> state_names;  // empty if the states have none

  struct Spelled {
    explicit Spelled(Nfa kept);

    Nfa ranged;
    Lazy<Spelling> spelling;
    Lazy<Graph> graph;
  };
  std::unique_ptr<const Spelled> spelled{};

  SharedOpenForm open{};
  bool is_pattern = false;
  Attachment matching{};          // what running words through it has worked out
  SharedSymbolicRows symbolic{};  // with these, all the above is empty
};

// The same states and language, with the symbols that it is kept with.
inline const Nfa& ranged(const Nfa& nfa) {
  if (nfa.data().symbolic) return nfa.data().symbolic->listed_nfa();
  return nfa.data().spelled ? nfa.data().spelled->ranged : nfa;
}
// The same again, but to its callers each character of a range is a symbol.
Nfa spelled_out(const Nfa& nfa);
NfaData spelling_data(const Nfa& nfa);

// Null unless it is spelled out.
inline const Spelling* spelling_of(const Nfa& nfa) {
  return nfa.data().spelled ? &nfa.data().spelled->spelling.get() : nullptr;
}
inline const std::vector<std::string>& state_names(const Nfa& nfa) {
  return ranged(nfa).data().state_names;
}

inline std::vector<std::string> copied_state_names(const Nfa& nfa) {
  ask_for_memory(state_names(nfa).size() * sizeof(std::string));
  return state_names(nfa);
}

// For an operation that does not care what symbols stand for. The result has no open form.
template <class Operation>
Nfa by_ranges(const Nfa& nfa, Operation operation) {
  return nfa.data().spelled ? spelled_out(operation(ranged(nfa))) : operation(nfa);
}

// The same for a caller's operand, whose result keeps the characters that it covers.
inline Nfa by_ranges_covering(const UnaryOperation& operation, Effect effect, const Nfa& nfa,
                              const Options& options = {}) {
  const Nfa result = by_ranges(nfa, [&](const Nfa& kept) { return operation(kept, options); });
  return with_open_form(result, open_form_after(operation, effect, nfa, options));
}

// Throws InputError if it has any. `what` is the subject of the message.
void refuse_outputs(const Nfa& nfa, std::string_view what);

// Appends an edge on each part of each edge's symbol.
void append_parts(std::span<const Edge> row, const SymbolParts& parts, Buffer<Edge>& edges);
// The NFA, which is not spelled out, with its edges on the parts of their symbols.
Nfa on_parts(const Nfa& nfa, const Alphabet& alphabet, const SymbolParts& parts);

}  // namespace powerset::detail
