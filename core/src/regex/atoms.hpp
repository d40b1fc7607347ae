// The parts of RE2's and PCRE's syntax that match one symbol: literals, escapes, classes and the
// dot.
#pragma once

#include "regex/scanner.hpp"
#include "regex/syntax_tree.hpp"

namespace powerset::detail {

// What \w, \d, \s, \b and the cases mean: as in RE2, or after (?a) or (?u).
enum class Classes : char { kOfRe2 = '-', kAscii = 'a', kUnicode = 'u' };

struct PatternFlags {
  bool fold_case = false;
  bool dot_matches_newline = false;
  bool multi_line = false;
  bool ignores_space = false;
  bool is_lazy = false;
  Classes classes = Classes::kOfRe2;
  // PCRE's syntax, over bytes, and its flags xx and E.
  bool is_pcre = false;
  bool ignores_blanks_in_classes = false;
  bool dollar_is_only_end = false;
};

// Reads the atom at the scanner.
SymbolSet read_atom(Scanner& scanner, PatternFlags flags);
SymbolSet literal_atom(char32_t character, PatternFlags flags);
SymbolSet any_symbol();

}  // namespace powerset::detail
