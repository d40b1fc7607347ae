#include "formats/mata_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The bytes of the blank at `position`, or 0. Text pasted from a page has no-break spaces.
std::size_t blank_at(std::string_view line, std::size_t position) {
  if (line[position] == ' ' || line[position] == '\t') return 1;
  return line[position] == '\xc2' && line[position + 1] == '\xa0' ? 2 : 0;
}

// The length of the \xHH or \uHHHH that starts the text, or 0.
std::size_t read_code_escape(std::string_view text, std::uint32_t& code) {
  const std::size_t length = text.starts_with("\\x") ? 4 : 6;
  if (text.size() < length || (length == 6 && !text.starts_with("\\u"))) return 0;
  const bool valid =
      std::from_chars(text.data() + 2, text.data() + length, code, 16).ptr == text.data() + length;
  return valid && (code < 0xD800 || code > 0xDFFF) ? length : 0;
}

bool needs_code_escape(char32_t character) {
  return character != ' ' && character <= 0xFFFF && is_invisible(character);
}

bool is_harmless_backslash(std::string_view name, std::size_t place) {
  std::uint32_t code = 0;
  if (place + 1 == name.size() || name == "\\true" || name == "\\false" ||
      read_code_escape(name.substr(place), code) != 0)
    return false;
  ++place;
  const char32_t next = next_code_point(name, place);
  return next != '"' && next != '\\' && !needs_code_escape(next);
}

std::string with_first_byte_escaped(std::string_view name) {
  const std::string rest = mata_spelling(std::string(" ").append(name.substr(1)));
  return fmt::format("\"\\x{:02x}{}", int{name[0]}, rest.substr(2));
}

}  // namespace

std::span<const MataToken> MataTokenizer::next() {
  tokens_.clear();
  for (std::string_view line; lines_.next(line);) {
    const bool continued = split(line);
    if (!continued && !tokens_.empty()) break;
  }
  return tokens_;
}

// Says whether the line goes on in the next.
bool MataTokenizer::split(std::string_view line) {
  const std::size_t before = tokens_.size();
  for (std::size_t position = 0; position < line.size() && line[position] != '#';) {
    if (const std::size_t blank = blank_at(line, position)) {
      position += blank;
    } else if (line[position] == '"') {
      position = add_quoted(line, position + 1);
    } else {
      const std::size_t begin = position;
      // Letters and digits are above all that can end a token, as signed bytes.
      while (position < line.size() &&
             (static_cast<signed char>(line[position]) > '#' ||
              (line[position] != '#' && line[position] != '"' && blank_at(line, position) == 0))) {
        ++position;
      }
      tokens_.push_back({{line.data() + begin, position - begin}});
    }
  }
  if (tokens_.size() == before || tokens_.back().quoted || !tokens_.back().text.ends_with('\\'))
    return false;
  tokens_.back().text.remove_suffix(1);
  if (tokens_.back().text.empty()) tokens_.pop_back();
  return true;
}

// Returns the position after the closing quote.
std::size_t MataTokenizer::add_quoted(std::string_view line, std::size_t begin) {
  std::size_t end = begin;
  while (end < line.size() && line[end] != '"') end += line[end] == '\\' ? 2 : 1;
  if (end >= line.size()) lines_.fail("a quoted name has no closing quote");
  if (end == begin) lines_.fail("a name cannot be empty; an epsilon edge is labelled ()");
  std::string_view name = line.substr(begin, end - begin);
  if (name.find('\\') != std::string_view::npos) {
    std::string& plain = unescaped_.emplace_back();
    while (!name.empty()) {
      std::uint32_t code = 0;
      if (const std::size_t length = read_code_escape(name, code)) {
        plain += to_utf8(code);
        name.remove_prefix(length);
        continue;
      }
      if (name.starts_with("\\\\") || name.starts_with("\\\"")) name.remove_prefix(1);
      plain += name.front();
      name.remove_prefix(1);
    }
    name = plain;
  }
  tokens_.push_back({name, true});
  return end + 1;
}

void split_at_operators(MataToken token, std::vector<MataToken>& parts) {
  if (token.quoted) {
    parts.push_back(token);
    return;
  }
  for (std::string_view rest = token.text; !rest.empty();
       rest.remove_prefix(parts.back().text.size())) {
    parts.push_back({rest.substr(0, std::max<std::size_t>(1, rest.find_first_of("&|!()")))});
  }
}

std::size_t mata_comment_begin(std::string_view line) {
  bool quoted = false;
  for (std::size_t position = 0; position < line.size(); ++position) {
    if (line[position] == '#' && !quoted) return position;
    if (line[position] == '"') quoted = !quoted;
    if (line[position] == '\\' && quoted) ++position;
  }
  return std::string_view::npos;
}

// Mata keeps every backslash that is not before a quote. So one is doubled only where it would
// otherwise start an escape or a constant.
std::string mata_spelling(std::string_view name) {
  std::size_t position = 0;
  const std::string escaped = respelled(name, [&](char32_t character) -> std::string {
    next_code_point(name, position);
    if (character == '"') return "\\\"";
    if (character == '\\') return is_harmless_backslash(name, position - 1) ? "" : "\\\\";
    if (!needs_code_escape(character)) return "";
    return fmt::format(fmt::runtime(character < 256 ? "\\x{:02x}" : "\\u{:04x}"),
                       std::uint32_t{character});
  });
  const bool bare = escaped.find_first_of(" \\#%@&|!()[]:^,;") == std::string::npos &&
                    name != "true" && name != "false";
  return bare ? escaped : fmt::format("\"{}\"", escaped);
}

std::string mata_symbol_spelling(std::string_view name) {
  return name == "&" || name == kMataEpsilon ? with_first_byte_escaped(name) : mata_spelling(name);
}

std::string mata_state_spelling(std::string_view name) {
  const bool is_operator = name.find_first_of("&|!") == 0 || name == "(" || name == ")";
  return is_operator ? with_first_byte_escaped(name) : mata_spelling(name);
}

std::string mata_state_prefix(const std::vector<std::string>& symbols) {
  std::size_t length = 1;
  for (const std::string_view name : symbols) {
    const std::size_t run = std::min(name.size(), name.find_first_not_of('q'));
    if (is_digits(name.substr(run))) length = std::max(length, run + 1);
  }
  return std::string(length, 'q');
}

}  // namespace powerset::detail
