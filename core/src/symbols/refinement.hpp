// Cuts the sets that two alphabets' symbols stand for into common parts.
//
// This is the one way in which ranges and the identity symbol meet other symbols. Its cost follows
// the number of symbols, and not the characters in them.
#pragma once

#include "symbols/alphabet.hpp"

namespace powerset::detail {

struct Refinement {
  Alphabet alphabet;
  SymbolParts of_first;
  SymbolParts of_second;
};

// Neither is over variables. The ranges of one alphabet may overlap too.
Refinement refine(const Alphabet& first, const Alphabet& second);

bool has_overlapping_ranges(const Alphabet& alphabet);

// As spelling_of(), for a text. Where many characters are on no edge, their runs become ranges, and
// the symbols on no edge have no parts.
Spelling brief_spelling(const Alphabet& alphabet, const std::vector<bool>& is_on_edge);

}  // namespace powerset::detail
