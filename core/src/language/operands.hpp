// Brings two automata to one alphabet, whose symbols both treat as wholes.
#pragma once

#include "automata/nfa_data.hpp"

namespace powerset::detail {

struct Operands {
  Nfa first;  // neither is spelled out
  Nfa second;
  bool shows_ranges = true;  // an operand did, and so should a result
};

// The ranged form, over the other symbols too if it may match them.
Nfa facing(const Nfa& nfa, const Alphabet& other);

// Over the symbols of both. A pattern's dots and negated classes cover the other's symbols too.
Operands combinable(const Nfa& first, const Nfa& second);

// Applies an operation on two NFAs of one alphabet to any two.
using Combination = Nfa (*)(const Nfa&, const Nfa&, Governor&);
Nfa combined(Combination combination, const Nfa& first, const Nfa& second,
             const Options& options = {});

// As combinable(), for questions about their languages. If both match characters beyond their
// alphabets, it is over all characters.
Operands comparable(const Nfa& first, const Nfa& second);

}  // namespace powerset::detail
