// From the text of patterns to NFAs.
#pragma once

#include "regex/pattern_union.hpp"
#include "text/text.hpp"

namespace powerset::detail {

// For `parts`, see SourceOptions.
Nfa compile_one_pattern(std::string_view pattern, const PatternOptions& pattern_options,
                        const Options& options, const WarningHandler& on_warning,
                        RuleParts* parts = nullptr);

struct Rule {
  std::string pattern;
  std::size_t line;
};

// The union of one pattern a line. Blank lines are skipped. The text need not be checked for UTF-8.
// `rules` gets the patterns that it has used.
Nfa compile_pattern_lines(Text text, const PatternOptions& pattern_options, const Options& options,
                          const WarningHandler& on_warning, std::vector<Rule>* rules = nullptr,
                          RuleParts* parts = nullptr);

// The symbols that --alphabet or --unicode names.
Alphabet alphabet_named_by(const PatternOptions& options);

}  // namespace powerset::detail
