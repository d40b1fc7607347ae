// Code points in UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace powerset::detail {

std::string to_utf8(char32_t code_point);
// Reads the character at `position` and moves past it. A malformed one gives U+FFFD.
char32_t next_code_point(std::string_view text, std::size_t& position);
std::vector<std::string_view> split_characters(std::string_view text);
// Nothing unless the text is exactly one character.
std::optional<char32_t> single_code_point(std::string_view text);
// npos if the text is valid.
std::size_t first_invalid_utf8(std::string_view text);
bool is_ascii(std::string_view text);
// Control characters and white space: what cannot stand bare in a line of fields.
bool is_invisible(char32_t code_point);
// Normal form C, where an accented letter is one code point.
std::string composed(std::string_view text);
// Each byte becomes the character of that number.
std::string bytes_as_characters(std::string_view bytes);

// Rewrites each character for which `spell` returns a text.
template <class Spell>
std::string respelled(std::string_view text, Spell spell) {
  std::string result;
  for (std::size_t position = 0, begin = 0; position < text.size(); begin = position) {
    const std::string spelling = spell(next_code_point(text, position));
    result += spelling.empty() ? text.substr(begin, position - begin) : spelling;
  }
  return result;
}

// For messages: quoted, shortened, and with control characters as escapes.
std::string excerpt(std::string_view text);

}  // namespace powerset::detail
