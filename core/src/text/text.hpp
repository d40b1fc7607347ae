// The one decoding layer. Every reader gets its input as a Text: valid UTF-8 without a byte-order
// mark or a NUL, with lines that end in \n.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "system/governor.hpp"

namespace powerset::detail {

inline constexpr std::string_view kZipMagic = "PK\x03\x04";

struct Text {
  // "name:line: cause", without the line if it is 0.
  [[nodiscard]] std::string locate(std::size_t line, std::string_view cause) const;
  // Throws that as an InputError.
  [[noreturn]] void fail(std::size_t line, std::string_view cause) const;
  [[nodiscard]] std::size_t line_at(std::size_t offset) const;

  std::string name;
  std::string content;
  bool is_ascii = false;            // it may be so even where this is false
  bool has_named_encoding = false;  // by its byte-order mark, or by the caller
};

// The path "-" is standard input.
std::string read_bytes(const std::string& path);

// Stops endless input and compression bombs, at a size that could not be parsed in memory anyway.
// It looks only now and then as the input grows, and says whether it did.
bool checks_input_size(std::size_t size, std::size_t added, const std::string& name);
// What messages call that path.
std::string display_name(const std::string& path);

// Where the comment around this offset ends, or npos if there is none. A comment may be in any
// encoding.
using CommentEnd = std::size_t (*)(std::string_view content, std::size_t offset);
// For a comment that is a line starting with #.
std::size_t hash_line_end(std::string_view content, std::size_t offset);
std::size_t block_comment_end(std::string_view content, std::size_t offset, std::string_view open,
                              std::string_view close);
// The line around the offset, without its end.
std::string_view line_around(std::string_view content, std::size_t offset);

// `encoding` is for text that does not mark its own.
Text decode_text(std::string bytes, std::string name, const std::string& encoding = "",
                 CommentEnd comment_end = nullptr);
Text read_text(const std::string& path, const std::string& encoding = "",
               CommentEnd comment_end = nullptr);
// The two halves of decode_text(), for a caller who must see the text to know its comments.
Text decode_unchecked(std::string bytes, std::string name, const std::string& encoding);
void require_utf8(Text& text, CommentEnd comment_end);

class Lines {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{256} << 20;

  explicit Lines(const Text& text) : text_(text), rest_(text.content) {}

  bool next(std::string_view& line) {
    if (rest_.empty()) return false;
    ++number_;
    line = rest_.substr(0, rest_.find('\n'));
    if (line.size() > kLongestLine) fail("the line is longer than the limit of 256 MiB");
    rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
    pacer_.step(1 + line.size());
    return true;
  }
  // Of the next line, in the text.
  [[nodiscard]] std::size_t offset() const { return text_.content.size() - rest_.size(); }
  void skip(std::size_t bytes, std::size_t lines) {
    rest_.remove_prefix(bytes);
    number_ += lines;
  }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[noreturn]] void fail(std::string_view cause) const { text_.fail(number_, cause); }

 private:
  const Text& text_;
  std::string_view rest_;
  std::size_t number_ = 0;
  Pacer pacer_;
};

// Without spaces, tabs, line ends and no-break spaces at either end.
std::string_view trimmed(std::string_view text);
// The non-empty fields between any of the separators.
void split_fields(std::string_view text, std::string_view separators,
                  std::vector<std::string_view>& fields);
std::string ascii_lower(std::string_view text);
bool is_digits(std::string_view text);

// Nothing unless the whole text is a number that fits. It ignores the locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace powerset::detail
