// Turns outputs into words, for the methods that know only languages.
//
// Two further symbols spell a code for each output, and one for being final. The marked automaton
// accepts a word followed by a code if the word has that output. All codes are equally long, so
// words keep their order.
#pragma once

#include "automata/canonical.hpp"
#include "automata/graph.hpp"

namespace powerset::detail {

class Marking {
 public:
  // For these graphs, which have the same symbols.
  explicit Marking(std::initializer_list<const Graph*> graphs);

  // The markers are its last two symbols.
  [[nodiscard]] Nfa marked(const Nfa& nfa) const;
  [[nodiscard]] Graph marked(const Graph& graph) const;
  // For any graph with the language of a marked one. It is trimmed.
  [[nodiscard]] Graph unmarked(const Graph& graph) const;
  // For a minimal DFA. The states that only markers lead to are left unreachable.
  [[nodiscard]] RawDfa unmarked(const RawDfa& old) const;
  // Takes the code off the end of a word. Nothing if it is the one for being final.
  std::optional<OutputValue> take_code(std::vector<Symbol>& word) const;

 private:
  // Calls step(place, bit) for the place after a marker, or nothing, and visit(code) for each code.
  template <class Place, class Step, class Visit>
  void for_each_code(const Place& start, Step step, Visit visit) const;

  Symbol symbols_;
  Reporting reporting_;
  Vector<OutputValue> values_;  // code n + 1 is for values_[n]
  unsigned length_;
};

// Whether two states with different outputs may still give every word the same ones.
inline bool can_lose_outputs(Reporting reporting) {
  return reporting.is_anywhere || reporting.keeps_first;
}

// Throws InputError if both have outputs, and these count in different ways.
void require_same_reporting(const Nfa& first, const Nfa& second);

}  // namespace powerset::detail
