// A position in one pattern, with errors that put a caret under the place.
#pragma once

#include <string>
#include <string_view>

#include "text/unicode.hpp"

namespace powerset::detail {

class Scanner {
 public:
  // `origin` starts each message: "pattern", or a file and a line.
  Scanner(std::string_view pattern, std::string origin)
      : pattern_(pattern), origin_(std::move(origin)) {}

  [[nodiscard]] bool at_end() const { return position_ >= pattern_.size(); }
  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::string_view rest() const { return pattern_.substr(position_); }
  [[nodiscard]] std::string_view since(std::size_t begin) const {
    return pattern_.substr(begin, position_ - begin);
  }
  [[nodiscard]] std::size_t column_of(std::size_t position) const {
    return 1 + split_characters(pattern_.substr(0, position)).size();
  }
  [[nodiscard]] bool sees(std::string_view text) const { return rest().starts_with(text); }
  [[nodiscard]] bool sees_one_of(std::string_view characters) const {
    return !at_end() && characters.find(pattern_[position_]) != std::string_view::npos;
  }

  bool take(std::string_view text) {
    if (!sees(text)) return false;
    position_ += text.size();
    return true;
  }
  char32_t next() { return next_code_point(pattern_, position_); }
  std::string_view take_all_of(std::string_view characters) {
    const std::size_t begin = position_;
    while (sees_one_of(characters)) ++position_;
    return since(begin);
  }
  void seek(std::size_t position) { position_ = position; }

  [[noreturn]] void fail(std::size_t position, std::string_view cause) const;
  // Only the first counts.
  void warn(std::size_t position, std::string_view cause) {
    if (warning_.empty()) warning_ = located(position, cause);
  }
  [[nodiscard]] const std::string& warning() const { return warning_; }

 private:
  [[nodiscard]] std::string located(std::size_t position, std::string_view cause) const;

  std::string_view pattern_;
  std::string origin_;
  std::string warning_;
  std::size_t position_ = 0;
};

}  // namespace powerset::detail
