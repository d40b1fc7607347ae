#include "regex/escapes.hpp"

#include <unicode/uchar.h>
#include <unicode/utf16.h>

#include <fmt/format.h>
#include <charconv>
#include <map>
#include <optional>

#include "symbols/ranges.hpp"

namespace powerset::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kOctalDigits = "01234567";

// Nothing unless there are `least` digits or more, and they are a code point.
std::optional<char32_t> read_code(Scanner& scanner, int base, std::size_t least, std::size_t most) {
  const std::string_view rest = scanner.rest().substr(0, most);
  const std::string_view digits =
      rest.substr(0, rest.find_first_not_of(base == 8 ? kOctalDigits : kHexDigits));
  scanner.seek(scanner.position() + digits.size());
  std::uint32_t value = 0;
  if (digits.size() < least ||
      std::from_chars(digits.data(), digits.data() + digits.size(), value, base).ec !=
          std::errc() ||
      value > kLastCharacter)
    return std::nullopt;
  return value;
}

// After the opening brace.
std::optional<char32_t> read_braced_code(Scanner& scanner, int base, PatternFlags flags) {
  const std::string_view blanks = flags.is_pcre ? kBlanks : "";
  scanner.take_all_of(blanks);
  const auto code = read_code(scanner, base, 1, SIZE_MAX);
  scanner.take_all_of(blanks);
  return scanner.take("}") ? code : std::nullopt;
}

// After \x.
char32_t read_hex(Scanner& scanner, std::size_t begin, PatternFlags flags) {
  const auto code = scanner.take("{") ? read_braced_code(scanner, 16, flags)
                                      : read_code(scanner, 16, flags.is_pcre ? 1 : 2, 2);
  if (!code) scanner.fail(begin, "expected \\x and two hex digits, or \\x{...} up to 10FFFF");
  return *code;
}

// After \u or \U. A pair of surrogates is one character, as in JSON and Java.
char32_t read_unicode_escape(Scanner& scanner, std::size_t begin, std::size_t digits) {
  const auto code = scanner.take("{") ? read_braced_code(scanner, 16, {})
                                      : read_code(scanner, 16, digits, digits);
  if (!code)
    scanner.fail(begin,
                 "expected \\u and four hex digits, \\U and eight, or \\u{...} up to 10FFFF");
  if (is_character(*code)) return *code;
  const char32_t low =
      U16_IS_LEAD(*code) && scanner.take("\\u") ? read_code(scanner, 16, 4, 4).value_or(0) : 0;
  if (!U16_IS_TRAIL(low))
    scanner.fail(begin, "a lone surrogate is no character; write the code point as \\x{...}");
  return U16_GET_SUPPLEMENTARY(*code, low);
}

std::string_view unsupported_escape(char32_t letter) {
  if (letter == 'B') return "a word boundary cannot stand in a class";
  if (letter == 'X') return "\\X, a cluster of graphemes, is not supported";
  if (letter == 'C') return "\\C, one byte of a character, is not supported";
  const bool refers_back = (letter >= '1' && letter <= '9') || letter == 'k' || letter == 'g';
  return refers_back ? "back-references are not supported" : "unknown escape";
}

// What only PCRE has, after the backslash. The parser has taken \1 outside a class.
std::optional<char32_t> read_pcre_escape(Scanner& scanner, std::size_t begin, PatternFlags flags) {
  if (scanner.sees("v")) scanner.fail(begin, "a class cannot end a range");
  if (scanner.take("e")) return 0x1B;
  if (scanner.sees_one_of(kOctalDigits)) return read_code(scanner, 8, 1, 3);
  if (scanner.sees_one_of("89")) return scanner.next();
  if (scanner.take("o")) {
    const auto code = scanner.take("{") ? read_braced_code(scanner, 8, flags) : std::nullopt;
    if (!code) scanner.fail(begin, "expected \\o{...} with octal digits");
    return code;
  }
  if (scanner.sees("c") && scanner.rest().size() > 1 && is_ascii(scanner.rest().substr(1, 1))) {
    scanner.next();
    return u_toupper(static_cast<UChar32>(scanner.next())) ^ 0x40;
  }
  return std::nullopt;
}

// After the backslash, which stands at `begin`. The parser has taken \b outside a class.
char32_t read_escape(Scanner& scanner, std::size_t begin, PatternFlags flags) {
  if (const auto special = flags.is_pcre ? read_pcre_escape(scanner, begin, flags) : std::nullopt)
    return *special;
  char32_t letter = scanner.next();
  if (letter == 'x') return read_hex(scanner, begin, flags);
  if (!flags.is_pcre && (letter == 'u' || letter == 'U'))
    return read_unicode_escape(scanner, begin, letter == 'u' ? 4 : 8);
  if (!flags.is_pcre && letter == 'N' && scanner.take("{")) {
    const std::string_view name = read_braced(scanner, begin);
    const auto character = character_named(name);
    if (!character) scanner.fail(begin, fmt::format("no character is named {}", excerpt(name)));
    return *character;
  }
  if (letter == '0' || (letter >= '1' && letter <= '7' && scanner.sees_one_of(kOctalDigits))) {
    letter -= '0';
    for (int digit = 1; digit < 3 && scanner.sees_one_of(kOctalDigits); ++digit)
      letter = letter * 8 + scanner.next() - '0';
    return letter;
  }
  const std::size_t control =
      letter < 128 ? "abfnrtv"sv.find(static_cast<char>(letter)) : std::string_view::npos;
  if (control != std::string_view::npos) return "\a\b\f\n\r\t\v"sv[control];
  const bool is_alphanumeric =
      (letter >= '0' && letter <= '9') || ((letter | 32) >= 'a' && (letter | 32) <= 'z');
  if (is_alphanumeric) scanner.fail(begin, unsupported_escape(letter));
  return letter;
}

}  // namespace

std::optional<char32_t> character_named(std::string_view name) {
  if (name.starts_with("U+")) {
    Scanner digits(name.substr(2), "");
    const auto code = read_code(digits, 16, 1, SIZE_MAX);
    return digits.at_end() && code && is_character(*code) ? code : std::nullopt;
  }
  // ICU reads through all names for each that it is asked. Each of them starts with a letter.
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0) return std::nullopt;
  thread_local std::map<std::string, std::optional<char32_t>> asked;
  const auto [known, is_new] = asked.try_emplace(std::string(name));
  for (const UCharNameChoice choice : {U_UNICODE_CHAR_NAME, U_CHAR_NAME_ALIAS}) {
    if (!is_new || known->second) break;
    UErrorCode status = U_ZERO_ERROR;
    const UChar32 character = u_charFromName(choice, known->first.c_str(), &status);
    if (U_SUCCESS(status) != 0) known->second = character;
  }
  return known->second;
}

// Many plain words, such as cat and key, are the names of pictures too.
bool means_character(std::string_view name) {
  const bool has_space = name.find(' ') != std::string_view::npos;
  const bool is_in_capitals =
      name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -+") == std::string_view::npos;
  return (has_space && is_in_capitals) || ((has_space || is_in_capitals) && character_named(name));
}

std::string_view read_braced(Scanner& scanner, std::size_t begin) {
  const std::size_t length = scanner.rest().find('}');
  if (length == std::string_view::npos || length == 0)
    scanner.fail(begin, "expected a name and a closing }");
  const std::string_view inside = scanner.rest().substr(0, length);
  scanner.seek(scanner.position() + length + 1);
  return inside;
}

char32_t read_character(Scanner& scanner, PatternFlags flags) {
  const std::size_t begin = scanner.position();
  if (!scanner.take("\\")) return scanner.next();
  if (scanner.at_end()) scanner.fail(begin, "the pattern ends in a backslash");
  const char32_t character = read_escape(scanner, begin, flags);
  if (flags.is_pcre && character > 0xFF)
    scanner.fail(begin, "a rule works on bytes, and this is above \\xFF");
  return character;
}

}  // namespace powerset::detail
