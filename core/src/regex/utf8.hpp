// Turns an NFA over characters into one over their UTF-8 bytes.
#pragma once

#include "automata/graph.hpp"
#include "symbols/ranges.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// A search passes over stray bytes, which are part of no character. While the NFA is over
// characters, a range of them is a symbol with a name that no pattern can spell.
std::string stray_name(Range bytes);
std::optional<Range> stray_bytes_named(std::string_view name);

// Both NFAs are kept with ranges. Byte n is the symbol U+00nn, and the alphabet has all 256. The
// old states keep their numbers. Throws InputError if a symbol is not a character.
Nfa over_utf8_bytes(const Nfa& nfa, Governor& governor);

}  // namespace powerset::detail
