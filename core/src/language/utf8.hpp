// Between an NFA over characters and one over their UTF-8 bytes.
#pragma once

#include "automata/graph.hpp"
#include "symbols/ranges.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// A search passes over stray bytes, which are part of no character. While the NFA is over
// characters, a range of them is a symbol with a name that no pattern can spell.
std::string stray_name(Range bytes);
std::optional<Range> stray_bytes_named(std::string_view name);

// The alphabet has all 256 bytes, and the old states keep their numbers. Throws InputError if an
// edge is on a symbol that is no character.
Nfa over_utf8_bytes(const Nfa& nfa, Governor& governor);
// The other way round, for the words that are valid UTF-8.
Nfa over_decoded_characters(const Nfa& bytes, Governor& governor);

// What --utf8 makes of a file. Where that does not say what it reads, its symbols are the bytes.
// One with longer names stays as it is.
Nfa read_as_bytes(const Nfa& nfa);

}  // namespace powerset::detail
