#include "regex/pcre_rule.hpp"

#include <fmt/format.h>

#include "text/text.hpp"

namespace powerset::detail {
namespace {

// G makes repeats lazy, which changes no language.
constexpr std::string_view kPatternFlags = "ismxAEG";
// O lifts Snort's limits on backtracking. Q, V, W and Z are Suricata's.
constexpr std::string_view kBufferFlags = "BCDHIKMOPQRSUVWYZ";

bool is_rule_flag(char letter) {
  return kPatternFlags.find(letter) != std::string_view::npos ||
         kBufferFlags.find(letter) != std::string_view::npos;
}

}  // namespace

PcreRule read_pcre_rule(std::string_view line, const std::string& origin) {
  const std::string text = bytes_as_characters(trimmed(line));
  const Scanner scanner(text, origin);
  const std::size_t close = text.rfind('/');
  if (!text.starts_with('/')) scanner.fail(0, "expected a rule of the form /pattern/flags");
  if (close == 0) scanner.fail(0, "the rule has no closing /");
  PcreRule rule{text.substr(0, close)};
  const std::string letters = text.substr(close + 1);
  for (std::size_t index = 0; index < letters.size(); ++index) {
    if (!is_rule_flag(letters[index])) {
      scanner.fail(close + 1 + index, fmt::format("unknown flag; the flags are {} and Snort's {}",
                                                  kPatternFlags, kBufferFlags));
    }
    if (kBufferFlags.find(letters[index]) != std::string_view::npos)
      rule.buffer_flags += letters[index];
  }
  const auto has = [&](char letter) { return letters.find(letter) != std::string::npos; };
  rule.flags = {.fold_case = has('i'),
                .dot_matches_newline = has('s'),
                .multi_line = has('m'),
                .ignores_space = has('x'),
                .is_pcre = true,
                .dollar_is_only_end = has('E')};
  rule.is_anchored = has('A');
  return rule;
}

// A path such as /usr/ has the form too, and so has a pattern for a comment or a string in slashes.
// So a rule without flags must show an anchor or an escape, and no slash of its own.
bool looks_like_pcre_rule(std::string_view line) {
  const std::size_t close = line.rfind('/');
  if (!line.starts_with('/') || close < 2) return false;
  const std::string_view letters = line.substr(close + 1);
  if (!letters.empty()) return std::ranges::all_of(letters, is_rule_flag);
  const std::string_view body = line.substr(1, close - 1);
  if (body.starts_with("\\*") || body.starts_with("[*]")) return false;
  bool shows_operator = body.starts_with('^') || body.ends_with('$');
  for (std::size_t place = 0; place < body.size(); ++place) {
    if (body[place] == '/') return false;
    if (body[place] == '\\') shows_operator = ++place < body.size();
  }
  return shows_operator;
}

}  // namespace powerset::detail
