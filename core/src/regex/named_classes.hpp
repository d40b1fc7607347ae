// The classes that have names: \d, \p{Greek}, [:alpha:] and their like.
#pragma once

#include "regex/atoms.hpp"

namespace powerset::detail {

// \w as Unicode's standard for regular expressions defines it.
icu::UnicodeSet unicode_word_characters();

// Adds the members, or all but those. Case folding comes before negation.
void include(SymbolSet& set, icu::UnicodeSet members, bool negated, PatternFlags flags);

// Each adds the class at the scanner. False if there is none.
bool read_class_escape(Scanner& scanner, SymbolSet& set, PatternFlags flags);
bool read_posix_class(Scanner& scanner, SymbolSet& set, PatternFlags flags);

}  // namespace powerset::detail
