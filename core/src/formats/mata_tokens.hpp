// Splits .mata and .vtf text into lines of tokens: comments, quotes and continued lines end here.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "text/text.hpp"

namespace powerset::detail {

struct MataToken {
  [[nodiscard]] bool is(std::string_view bare) const { return !quoted && text == bare; }
  [[nodiscard]] bool starts_with(char bare) const { return !quoted && text.starts_with(bare); }

  std::string_view text;  // never empty, and valid as long as the tokenizer
  bool quoted = false;
};

class MataTokenizer {
 public:
  explicit MataTokenizer(const Text& text) : lines_(text) {}

  // The next line that has tokens, or none at the end.
  std::span<const MataToken> next();
  [[nodiscard]] const Lines& lines() const { return lines_; }
  Lines& lines() { return lines_; }

 private:
  bool split(std::string_view line);
  std::size_t add_quoted(std::string_view line, std::size_t begin);

  Lines lines_;
  std::vector<MataToken> tokens_;
  std::deque<std::string> unescaped_;
};

// Appends the token, cut at the operators & | ! ( ) unless it is quoted.
void split_at_operators(MataToken token, std::vector<MataToken>& parts);

// The place of the first # outside quotes, or npos.
std::size_t mata_comment_begin(std::string_view line);

// The label that Mata prints for ε: its largest symbol.
inline constexpr std::string_view kMataEpsilon = "4294967295";

// The name as a token that reads back the same.
std::string mata_spelling(std::string_view name);
// The same, with an escape where Mata would take the name for an operator or for ε even in quotes.
std::string mata_symbol_spelling(std::string_view name);
std::string mata_state_spelling(std::string_view name);
// What stands before a state's number, so that no state is named like one of these symbols or
// variables. It is q wherever that will do.
std::string mata_state_prefix(const std::vector<std::string>& symbols);

}  // namespace powerset::detail
