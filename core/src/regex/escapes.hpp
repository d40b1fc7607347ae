// One character of a pattern, as itself or as an escape.
#pragma once

#include "regex/atoms.hpp"

namespace powerset::detail {

inline constexpr std::string_view kHexDigits = "0123456789abcdefABCDEF";
// PCRE allows them inside all braces.
inline constexpr std::string_view kBlanks = " \t";

char32_t read_character(Scanner& scanner, PatternFlags flags);

// By its name in Unicode, in either case, or as U+ and its number.
std::optional<char32_t> character_named(std::string_view name);
// Whether \N{name} is meant for such a character, and not for the symbol of that name.
bool means_character(std::string_view name);

// The text up to the closing brace, after an opening one. A message points at `begin`.
std::string_view read_braced(Scanner& scanner, std::size_t begin);

}  // namespace powerset::detail
