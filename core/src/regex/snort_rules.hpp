// A file for --syntax pcre: lines of the form /pattern/flags, and the rules of Snort and Suricata.
// Those have an action, a header, and options in parentheses.
#pragma once

#include <functional>
#include <string>

#include "text/text.hpp"

namespace powerset::detail {

// Whether it begins with an action, such as alert, or has the form of a rule's header.
bool starts_snort_rule(std::string_view line);

struct RuleHandlers {
  // A line, or what stands between the quotes of a pcre option.
  std::function<void(std::string_view pattern, std::size_t line)> on_pattern;
  // For an option, or for a whole rule that cannot be cut into options.
  std::function<void(std::string_view cause, std::size_t line)> on_failure;
};

// Returns the number of Snort's and Suricata's rules.
std::size_t cut_rules(const Text& text, const RuleHandlers& handlers);

}  // namespace powerset::detail
