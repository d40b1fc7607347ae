#include "regex/compile.hpp"

#include <fmt/format.h>

#include "regex/classes.hpp"
#include "regex/pcre_rule.hpp"
#include "regex/resolve.hpp"
#include "regex/snort_rules.hpp"
#include "symbols/refinement.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::string_view kLooksLikeRules =
    "the slashes and the flags are read as characters to match. For rules of the form "
    "/pattern/flags, say --syntax pcre";

constexpr std::string_view kLooksLikeSnort =
    "whole lines are read as patterns. For the pcre options of Snort's or Suricata's rules, say "
    "--syntax pcre";
constexpr std::string_view kOnlyPcreOptions =
    "each pcre option is read as a rule of its own; the rules' headers and other options are "
    "ignored";

// Each failure has three lines, with a caret. Of many, only the first lines are shown.
std::string listed(const std::vector<std::string>& failures) {
  constexpr std::size_t kMostInFull = 3;
  std::string text;
  for (const std::string& failure : failures)
    text +=
        (failures.size() <= kMostInFull ? failure : failure.substr(0, failure.find('\n'))) + '\n';
  return text;
}

}  // namespace

Nfa compile_one_pattern(std::string_view pattern, const PatternOptions& pattern_options,
                        const Options& options, const WarningHandler& on_warning,
                        RuleParts* parts) {
  if (pattern_options.syntax != "pcre" && looks_like_pcre_rule(pattern) && on_warning)
    on_warning(fmt::format("pattern: {}", kLooksLikeRules));
  PatternUnion patterns(pattern_options);
  patterns.add(pattern, "pattern", 1);
  if (parts != nullptr) *parts = patterns.take_apart();
  return patterns.translated(options, "pattern", on_warning);
}

Nfa compile_pattern_lines(Text text, const PatternOptions& pattern_options, const Options& options,
                          const WarningHandler& on_warning, std::vector<Rule>* rules,
                          RuleParts* parts) {
  const bool is_pcre = pattern_options.syntax == "pcre";
  if (!is_pcre) require_utf8(text, nullptr);
  const auto warn = [&](std::size_t line, std::string_view message) {
    if (on_warning) on_warning(text.locate(line, message));
  };
  PatternUnion patterns(pattern_options);
  std::vector<std::string> failures;
  std::size_t like_rules = 0;
  bool may_warn_of_space = pattern_options.syntax != "textbook";
  std::size_t snort_rules = 0;
  const auto add = [&](std::string_view pattern, std::size_t line) {
    try {
      patterns.add(pattern, fmt::format("{}:{}", text.name, line), line);
      if (rules != nullptr) rules->push_back({std::string(pattern), line});
    } catch (const InputError& error) {
      failures.emplace_back(error.what());
    }
  };
  if (is_pcre) {
    snort_rules = cut_rules(text, {add, [&](std::string_view cause, std::size_t line) {
                                     failures.push_back(text.locate(line, cause));
                                   }});
  }
  Lines lines(text);
  for (std::string_view line; !is_pcre && lines.next(line);) {
    if (trimmed(line).empty()) continue;
    if (trimmed(line) != line && std::exchange(may_warn_of_space, false)) {
      warn(lines.number(),
           "white space at the start or the end of a line is part of the pattern; remove it, or "
           "write \\x20 if it is meant");
    }
    like_rules += looks_like_pcre_rule(trimmed(line)) ? 1 : 0;
    snort_rules += line.find(';') != std::string_view::npos && starts_snort_rule(line) ? 1 : 0;
    add(line, lines.number());
  }
  if (snort_rules != 0) warn(0, is_pcre ? kOnlyPcreOptions : kLooksLikeSnort);
  const std::size_t total = patterns.size() + failures.size();
  if (total == 0) text.fail(0, "the file has no pattern");
  if (2 * like_rules >= total) warn(0, kLooksLikeRules);
  if (!failures.empty()) {
    const bool goes_on = pattern_options.skip_unsupported && patterns.size() != 0;
    const std::string message =
        listed(failures) +
        text.locate(0,
                    fmt::format("{} of {} patterns cannot be translated{}", failures.size(), total,
                                goes_on                ? ", and are left out"
                                : patterns.size() != 0 ? "; --skip-unsupported leaves them out"
                                                       : ""));
    if (!goes_on) throw InputError(message);
    if (on_warning) on_warning(message);
  }
  if (parts != nullptr) *parts = patterns.take_apart();
  return patterns.translated(options, text.name, on_warning);
}

Alphabet alphabet_named_by(const PatternOptions& options) {
  if (!options.alphabet) return Alphabet(std::vector{range_name(kAllCharacters)});
  std::vector<std::string> names;
  for (const Range range : ranges_of(read_alphabet(*options.alphabet)))
    names.push_back(range_name(range));
  return spelling_of(make_alphabet({.names = std::move(names),
                                    .reads = Reads::kCharacters,
                                    .listed = {kAllCharacters}}))
      .alphabet;
}

}  // namespace detail

Nfa compile_pattern(std::string_view pattern, const PatternOptions& pattern_options,
                    const Options& options) {
  const detail::Governor governor(options);
  return detail::compile_one_pattern(pattern, pattern_options, options, options.on_warning);
}

Nfa compile_patterns(std::span<const std::string> patterns, const PatternOptions& pattern_options,
                     const Options& options) {
  const detail::Governor governor(options);
  detail::PatternUnion all(pattern_options);
  for (std::size_t number = 1; number <= patterns.size(); ++number)
    all.add(patterns[number - 1], fmt::format("pattern {}", number), number);
  return all.translated(options, "patterns", options.on_warning);
}

}  // namespace powerset
