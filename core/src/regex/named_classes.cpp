#include "regex/named_classes.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>

#include <array>
#include <optional>

#include "regex/escapes.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

using namespace std::string_view_literals;

// Each is a list of ranges, as pairs of characters.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> kPosixClasses = {{
    {"alnum", "09AZaz"},
    {"alpha", "AZaz"},
    {"ascii", "\0\x7f"sv},
    {"blank", "\t\t  "},
    {"cntrl", "\0\x1f\x7f\x7f"sv},
    {"digit", "09"},
    {"graph", "!~"},
    {"lower", "az"},
    {"print", " ~"},
    {"punct", "!/:@[`{~"},
    {"space", "\t\r  "},
    {"upper", "AZ"},
    {"word", "09AZ__az"},
    {"xdigit", "09AFaf"},
}};

icu::UnicodeSet from_ranges(std::string_view pairs) {
  icu::UnicodeSet set;
  for (std::size_t index = 0; index < pairs.size(); index += 2)
    set.add(static_cast<unsigned char>(pairs[index]), static_cast<unsigned char>(pairs[index + 1]));
  return set;
}

// ICU also joins characters that fold to the same string, such as two ligatures of s and t. RE2
// only joins those that fold to the same character.
void add_other_cases(icu::UnicodeSet& members) {
  const icu::UnicodeSet added = icu::UnicodeSet(members)
                                    .closeOver(USET_CASE_INSENSITIVE)
                                    .removeAllStrings()
                                    .removeAll(members);
  for (int index = 0; index < added.size(); ++index) {
    const UChar32 other = added.charAt(index);
    const icu::UnicodeSet alike =
        icu::UnicodeSet(other, other).closeOver(USET_CASE_INSENSITIVE).retainAll(members);
    for (int each = 0; each < alike.size(); ++each) {
      if (u_foldCase(alike.charAt(each), 0) == u_foldCase(other, 0)) members.add(other);
    }
  }
}

void add_other_ascii_cases(icu::UnicodeSet& members) {
  for (UChar32 upper = 'A'; upper <= 'Z'; ++upper) {
    if (members.contains(upper) != 0 || members.contains(upper | 32) != 0)
      members.add(upper).add(upper | 32);
  }
}

// Names that ICU lacks, with what they mean in its notation. The X ones are PCRE's.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kOtherProperties = {{
    {"l&", "[:LC:]"},
    {"xan", "[[:L:][:N:]]"},
    {"xps", R"([[:Z:]\u0009-\u000D\u0085])"},
    {"xsp", R"([[:Z:]\u0009-\u000D\u0085])"},
    {"xuc", R"([\$@`\u00A0-\U0010FFFF])"},
    {"xwd", "[[:L:][:N:][:Mn:][:Pc:]]"},
}};

// A general category, a script, a binary property, or property=value.
std::optional<icu::UnicodeSet> members_of_property(std::string_view name, PatternFlags flags) {
  std::string loose = ascii_lower(name);
  std::erase_if(loose,
                [](char character) { return " \t_-"sv.find(character) != std::string_view::npos; });
  if (flags.is_pcre && flags.fold_case && (loose == "lu" || loose == "ll" || loose == "lt"))
    loose = "lc";

  icu::UnicodeSet members;
  UErrorCode status = U_ZERO_ERROR;
  const auto other =
      std::ranges::find(kOtherProperties, loose, [](const auto& each) { return each.first; });
  const std::size_t sign = loose.find_first_of("=:");
  if (other != kOtherProperties.end() && (flags.is_pcre || loose == "l&")) {
    members.applyPattern(icu::UnicodeString::fromUTF8(other->second), status);
  } else if (sign != std::string::npos && sign + 1 < loose.size()) {
    members.applyPropertyAlias(icu::UnicodeString::fromUTF8(loose.substr(0, sign)),
                               icu::UnicodeString::fromUTF8(loose.substr(sign + 1)), status);
  } else if (flags.is_pcre &&
             u_getPropertyValueEnum(UCHAR_SCRIPT, loose.c_str()) != UCHAR_INVALID_CODE) {
    members.applyPropertyAlias(u"scx", icu::UnicodeString::fromUTF8(loose), status);
  } else {
    members.applyPropertyAlias(icu::UnicodeString::fromUTF8(loose), u"", status);
  }
  // RE2's "other" leaves out the unassigned code points.
  if (name == "C") members.removeAll(icu::UnicodeSet(u"[:Cn:]", status));
  if (U_FAILURE(status) != 0 || members.hasStrings()) return std::nullopt;
  return members;
}

void read_property(Scanner& scanner, SymbolSet& set, PatternFlags flags) {
  const std::size_t begin = scanner.position();
  bool negated = scanner.take("\\P") || !scanner.take("\\p");
  if (scanner.at_end()) scanner.fail(begin, "expected the name of a Unicode class");
  std::string name = scanner.take("{") ? std::string(trimmed(read_braced(scanner, begin)))
                                       : to_utf8(scanner.next());
  if (name.starts_with('^')) {
    negated = !negated;
    name.erase(0, 1);
  }
  // Like a dot, it names no character.
  const bool is_any = ascii_lower(name) == "any";
  const auto members = is_any ? icu::UnicodeSet() : members_of_property(name, flags);
  if (!members) scanner.fail(begin, fmt::format("unknown Unicode class {}", excerpt(name)));
  flags.fold_case = flags.fold_case && !flags.is_pcre;
  include(set, *members, negated != is_any, flags);
}

icu::UnicodeSet from_pattern(const char16_t* pattern) {
  UErrorCode status = U_ZERO_ERROR;
  return {pattern, status};
}

// For the letter of \d, \w, \s, and PCRE's \h and \v.
std::optional<icu::UnicodeSet> class_named(char letter, PatternFlags flags) {
  const bool is_wide = flags.classes == Classes::kUnicode;
  if (letter == 'd') return is_wide ? from_pattern(u"[:Nd:]") : from_ranges("09");
  if (letter == 'w') return is_wide ? unicode_word_characters() : from_ranges("09AZ__az");
  if (letter == 's' && is_wide) return from_pattern(u"[:White_Space:]");
  if (letter == 's')
    return from_ranges(flags.is_pcre || flags.classes == Classes::kAscii ? "\t\r  " : "\t\n\f\r  ");
  if (letter == 'h' && flags.is_pcre) return from_ranges("\t\t  \xa0\xa0");
  if (letter == 'v' && flags.is_pcre) return from_ranges("\n\r\x85\x85");
  return std::nullopt;
}

// Where the :] stands, counted from the scanner's [:. PCRE looks no further than the next bracket.
std::size_t end_of_posix_name(std::string_view text, PatternFlags flags) {
  constexpr std::size_t kLongestName = 64;
  text = text.substr(0, kLongestName);
  const std::size_t end = text.find(":]", 2);
  for (std::size_t place = 2; flags.is_pcre && end != std::string_view::npos && place < end;
       ++place) {
    const std::string_view rest = text.substr(place);
    if (rest.starts_with("\\]") || rest.starts_with("\\\\")) {
      ++place;
    } else if (rest.starts_with("[:") || rest.starts_with(']')) {
      return std::string_view::npos;
    }
  }
  return end;
}

}  // namespace

icu::UnicodeSet unicode_word_characters() {
  static const icu::UnicodeSet kLetters =
      from_pattern(u"[[:Alphabetic:][:M:][:Nd:][:Pc:][:Join_Control:]]");
  return kLetters;
}

void include(SymbolSet& set, icu::UnicodeSet members, bool negated, PatternFlags flags) {
  if (flags.fold_case)
    (flags.is_pcre || flags.classes == Classes::kAscii ? add_other_ascii_cases
                                                       : add_other_cases)(members);
  if (flags.is_pcre) members.retain(0, 0xFF);
  if (negated) {
    set.within.addAll(members.complement());
    set.any_long_name = true;
  } else {
    set.named.addAll(members);
  }
}

bool read_class_escape(Scanner& scanner, SymbolSet& set, PatternFlags flags) {
  if (scanner.sees("\\p") || scanner.sees("\\P")) {
    read_property(scanner, set, flags);
    return true;
  }
  if (!scanner.sees("\\") || scanner.rest().size() < 2) return false;
  const char letter = scanner.rest()[1];
  const auto members = class_named(static_cast<char>(letter | 32), flags);
  if (!members) return false;
  scanner.seek(scanner.position() + 2);
  include(set, *members, letter < 'a', flags);
  return true;
}

bool read_posix_class(Scanner& scanner, SymbolSet& set, PatternFlags flags) {
  if (!scanner.sees("[:")) return false;
  const std::size_t begin = scanner.position();
  const std::size_t end = end_of_posix_name(scanner.rest(), flags);
  if (end == std::string_view::npos) return false;
  std::string_view name = scanner.rest().substr(2, end - 2);
  scanner.seek(begin + end + 2);
  const bool negated = name.starts_with('^');
  name.remove_prefix(negated ? 1 : 0);
  for (const auto& [known, pairs] : kPosixClasses) {
    if (known != name) continue;
    include(set, from_ranges(pairs), negated, flags);
    return true;
  }
  scanner.fail(begin, fmt::format("unknown POSIX class {}", excerpt(name)));
}

}  // namespace powerset::detail
