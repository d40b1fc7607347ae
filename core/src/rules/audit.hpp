// What is worth knowing about each rule of a set: its size, and whether an earlier one covers it.
//
// A rule can only lie within those that match all of its sample words. One run of each word through
// the whole set finds those, and only they are then compared with it.
#pragma once

#include "regex/compile.hpp"

namespace powerset::detail {

struct RuleFindings {
  std::size_t line = 0;
  std::optional<State> minimal_states{};  // nothing if the rule passes a limit
  bool is_out_of_time = false;
  std::optional<CountedRepeat> blamed{};  // with it cut short, the rule keeps within the limit
  // The lines of earlier rules: the first that is known to be equal, or to contain this one.
  std::optional<std::size_t> same_as{};
  std::optional<std::size_t> within{};
  std::vector<std::size_t> unsettled{};  // a limit ended the comparison
  std::size_t compared = 0;              // the earlier rules that the samples left
};

// `each` holds for each rule and each comparison, and the options' limits for the whole audit.
std::vector<RuleFindings> audit_rules(Text text, PatternOptions pattern_options, const Limits& each,
                                      const Options& options, const WarningHandler& on_warning);

}  // namespace powerset::detail
