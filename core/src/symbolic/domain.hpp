// The words to which a file gives a value. They travel beside the automaton, which accepts only
// some of them.
//
// In MONA's files, these are the words that do not end in a don't-care state. Complements and
// questions range over them. In a Walnut file of 0s and 1s, they are the places that have a letter.
// Only Walnut's format needs those, since it would lose a 0 with each dead state.
#pragma once

#include "powerset/automata.hpp"
#include "system/attachment.hpp"

namespace powerset::detail {

class Domain {
 public:
  explicit Domain(const Nfa& words) : words_(words.with_domain(nullptr)) {}

  // Their minimal DFA. It is made on first use, which many commands never come to.
  [[nodiscard]] const Nfa& words() const;
  // For one over variables.
  [[nodiscard]] bool has_all_words() const;

 private:
  Nfa words_;
  Attachment minimal_;
};

inline SharedDomain domain_of(const Nfa& words) { return std::make_shared<const Domain>(words); }

// Over the automaton's variables, if it has any.
SharedDomain all_words_like(const Nfa& nfa);

}  // namespace powerset::detail
