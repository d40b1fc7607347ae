#include "regex/atoms.hpp"

#include "regex/classes.hpp"
#include "regex/escapes.hpp"
#include "regex/named_classes.hpp"
#include "symbols/ranges.hpp"

namespace powerset::detail {
namespace {

icu::UnicodeSet range(char32_t first, char32_t last) {
  return {static_cast<UChar32>(first), static_cast<UChar32>(last)};
}

}  // namespace

SymbolSet literal_atom(char32_t character, PatternFlags flags) {
  SymbolSet set;
  include(set, range(character, character), false, flags);
  return set;
}

SymbolSet any_symbol() {
  SymbolSet set;
  include(set, {}, true, {});
  return set;
}

SymbolSet read_atom(Scanner& scanner, PatternFlags flags) {
  const std::size_t begin = scanner.position();
  SymbolSet set;
  if (scanner.take("[")) return read_class(scanner, flags);
  if (flags.is_pcre && scanner.take("\\C")) return any_symbol();
  if (scanner.take(".")) {
    include(set, flags.dot_matches_newline ? icu::UnicodeSet() : range('\n', '\n'), true, {});
  } else if (flags.is_pcre && scanner.take("\\N")) {
    if (scanner.sees("{U+"))
      scanner.fail(begin, "a rule works on bytes, and \\N{U+...} is for UTF");
    include(set, range('\n', '\n'), true, {});
  } else if (scanner.take("\\N{")) {
    const std::string_view name = read_braced(scanner, begin);
    if (means_character(name)) {
      scanner.seek(begin);
      return literal_atom(read_character(scanner, flags), flags);
    }
    Scanner inside(name, "");
    // Only \xHH is an escape here: it spells the characters that cannot stand in braces.
    while (!inside.at_end()) {
      const std::string_view digits = inside.sees("\\x") ? inside.rest().substr(2, 2) : "";
      const bool is_escape =
          digits.size() == 2 && digits.find_first_not_of(kHexDigits) == std::string_view::npos;
      set.long_name += to_utf8(is_escape ? read_character(inside, {}) : inside.next());
    }
    if (const auto character = single_code_point(set.long_name))
      return literal_atom(*character, flags);
    if (const auto named = range_named(set.long_name)) {
      set.long_name.clear();
      include(set, range(named->first, named->last), false, flags);
    }
  } else if (!read_class_escape(scanner, set, flags)) {
    return literal_atom(read_character(scanner, flags), flags);
  }
  return set;
}

}  // namespace powerset::detail
