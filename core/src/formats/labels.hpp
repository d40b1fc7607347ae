// What a picture or a table for people calls some symbols.
#pragma once

#include "powerset/automata.hpp"

namespace powerset::detail {

// The symbols are sorted. A run of them becomes a range, as in "a-d, x".
std::string label_of_symbols(const Alphabet& alphabet, const std::vector<Symbol>& symbols);

}  // namespace powerset::detail
