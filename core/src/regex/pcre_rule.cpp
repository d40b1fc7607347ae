#include "regex/pcre_rule.hpp"

#include <fmt/format.h>

#include <cctype>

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

// Suricata may name variables after the flags, and their names may have slashes.
std::string_view without_variables(std::string_view text, std::size_t open) {
  for (std::size_t close = open; (close = text.find(text[open], close + 1)) != std::string::npos;) {
    std::size_t end = close + 1;
    while (end < text.size() && is_rule_flag(text[end])) ++end;
    const std::size_t name = std::min(text.size(), text.find_first_not_of(", ", end));
    const std::string_view rest = text.substr(name);
    const bool names_variables =
        name != end &&
        (rest.starts_with("pkt:") || rest.starts_with("flow:") || rest.starts_with("alert:"));
    // A pattern that goes on would end with its delimiter and flags.
    const std::size_t last = rest.rfind(text[open]);
    if (names_variables &&
        (last == std::string::npos || !std::ranges::all_of(rest.substr(last + 1), is_rule_flag)))
      return text.substr(0, end);
  }
  return text;
}

}  // namespace

PcreRule read_pcre_rule(std::string_view line, const std::string& origin) {
  const std::string text = bytes_as_characters(trimmed(line));
  const Scanner scanner(text, origin);
  const bool names_delimiter =
      text.size() > 1 && text[0] == 'm' && std::ispunct(static_cast<unsigned char>(text[1])) != 0;
  if (!text.starts_with('/') && !names_delimiter)
    scanner.fail(0, "expected a rule of the form /pattern/flags");
  const std::size_t open = names_delimiter ? 1 : 0;
  const std::string_view bare = without_variables(text, open);
  const std::size_t close = bare.rfind(text[open]);
  if (close == open) scanner.fail(open, fmt::format("the rule has no closing {}", text[open]));
  PcreRule rule{text.substr(0, close), open + 1};
  const std::string_view letters = bare.substr(close + 1);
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
