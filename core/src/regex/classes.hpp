// Classes in brackets.
#pragma once

#include "regex/atoms.hpp"

namespace powerset::detail {

// After its [.
SymbolSet read_class(Scanner& scanner, PatternFlags flags);

// PCRE's (?[...]), which combines classes by operators. After its (?[.
SymbolSet read_class_expression(Scanner& scanner, PatternFlags flags);

// The value of --alphabet: the inside of a class, with or without its brackets.
icu::UnicodeSet read_alphabet(std::string_view text);

}  // namespace powerset::detail
