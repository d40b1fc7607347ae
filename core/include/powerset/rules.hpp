// What is worth knowing about each rule of a set: its size, and whether earlier ones cover it.
// docs/outputs.md describes the audit.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>
#include "powerset/regex.hpp"

namespace powerset {

struct CountedRepeat {
  std::string text;    // such as {50}
  std::size_t column;  // from 1
  std::uint32_t copies;
};

struct RuleFindings {
  std::size_t line = 0;
  std::optional<State> minimal_states{};  // nothing if the rule passes a limit
  bool is_out_of_time = false;
  std::optional<CountedRepeat> blamed{};  // with it cut short, the rule keeps within the limit
  // The lines of earlier rules: the first that is known to be equal, or to contain this one.
  std::optional<std::size_t> same_as{};
  std::optional<std::size_t> within{};
  std::vector<std::size_t> unsettled{};  // a limit ended the comparison
  std::size_t compared = 0;              // the earlier rules that its sample words left
  // Whether the earlier rules together have all its words, and some that do. It is nothing if a
  // limit ended the comparison.
  std::optional<bool> covered{};
  std::vector<std::size_t> covered_by{};
};

struct AuditOptions {
  PatternOptions pattern{};
  Limits each{.max_states = 20'000, .timeout_seconds = 10};  // for each rule and each comparison
  std::string encoding{};  // of a file that does not mark its own; empty: UTF-8
};

// The options' limits hold for the whole audit. The patterns' lines are their numbers from 1.
std::vector<RuleFindings> audit_rules(std::span<const std::string> patterns,
                                      const AuditOptions& audit = {}, const Options& options = {});
std::vector<RuleFindings> audit_rule_file(const std::string& path, const AuditOptions& audit = {},
                                          const Options& options = {});

}  // namespace powerset
