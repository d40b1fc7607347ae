// The rules of Snort and Suricata: an action, a header, and options in parentheses.
#pragma once

#include <string>
#include <vector>

#include "text/text.hpp"

namespace powerset::detail {

struct PcreOption {
  std::string rule;  // what stands between the quotes
  std::size_t line;
  bool is_negated;
};

// Whether its first word is an action, such as alert, that a header or the options follow.
bool starts_snort_rule(std::string_view line);

// `line` starts a rule, and is the latest of `lines`. It takes the rule's other lines too. Throws
// InputError where it cannot tell where an option ends.
std::vector<PcreOption> read_pcre_options(std::string_view line, Lines& lines);

}  // namespace powerset::detail
