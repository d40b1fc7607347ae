#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/rules.hpp"
#include "powerset/source.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

std::vector<RuleFindings> findings_on(const std::string& source, const AuditOptions& audit,
                                      const Options& options) {
  const std::string_view family = family_of(source);
  const std::string rest = source.substr(family.empty() ? 0 : family.size() + 1);
  if (family == "regex") return audit_rules({&rest, 1}, audit, options);
  if (!family.empty() && family != "regex-file")
    throw InputError(fmt::format("rules takes a file of patterns, and not a {} source", family));
  return audit_rule_file(rest, audit, options);
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

std::string as_json(const RuleFindings& rule) {
  Json fields = {{"line", rule.line},
                 {"minimal_states", or_null(rule.minimal_states)},
                 {"limit", nullptr},
                 {"repeat", nullptr},
                 {"repeat_column", nullptr},
                 {"same_as", or_null(rule.same_as)},
                 {"within", or_null(rule.within)},
                 {"covered", or_null(rule.covered)},
                 {"covered_by", rule.covered_by},
                 {"unsettled", rule.unsettled}};
  if (!rule.minimal_states) fields["limit"] = rule.is_out_of_time ? "time" : "size";
  if (rule.blamed)
    fields.update({{"repeat", rule.blamed->text}, {"repeat_column", rule.blamed->column}});
  return to_text(fields);
}

std::string as_text(const RuleFindings& rule) {
  std::string text = fmt::format("line {}: ", rule.line);
  text +=
      rule.minimal_states
          ? fmt::format("{} state{}", *rule.minimal_states, *rule.minimal_states == 1 ? "" : "s")
          : fmt::format("passes the limit on {}", rule.is_out_of_time ? "time" : "size");
  if (rule.blamed)
    text += fmt::format(", through {} at column {}", rule.blamed->text, rule.blamed->column);
  if (rule.same_as) text += fmt::format("; same as line {}", *rule.same_as);
  if (rule.within && rule.within != rule.same_as)
    text += fmt::format("; within line {}", *rule.within);
  if (rule.covered == true && !rule.within) {
    text += rule.covered_by.empty()
                ? "; matches nothing"
                : fmt::format("; covered by lines {}", fmt::join(rule.covered_by, ", "));
  }
  if (!rule.covered) text += "; not settled against the earlier lines together";
  if (!rule.unsettled.empty())
    text += fmt::format("; not settled against line {}", fmt::join(rule.unsettled, ", "));
  return text;
}

int run_rules(const Arguments& arguments) {
  Options options = run_options(arguments);
  AuditOptions audit{.pattern = pattern_options(arguments), .encoding = arguments.get("encoding")};
  if (arguments.has("max-states"))
    audit.each.max_states = std::exchange(options.limits.max_states, 0);
  if (arguments.has("rule-timeout"))
    audit.each.timeout_seconds = seconds_in(arguments, "rule-timeout");
  options.on_progress = nullptr;
  options.switches.clear();
  const CommandLimits::Stage stage("auditing the rules");
  std::string text;
  for (const RuleFindings& rule : findings_on(arguments.operands[0], audit, options))
    text += (arguments.has("json") ? as_json(rule) : as_text(rule)) + '\n';
  print(text);
  return kDone;
}

}  // namespace

Command rules_command() {
  return {"rules",
          "FILE",
          1,
          1,
          "Give each rule's minimal size, and the earlier rules that equal or cover it",
          {{"",
            {{"json", "", "Print a JSON object for each rule"},
             {"rule-timeout", "SECONDS",
              fmt::format("For each rule and comparison (default: {}). --max-states holds for each "
                          "too (default: {})",
                          AuditOptions().each.timeout_seconds, AuditOptions().each.max_states)}}},
           input_flags(),
           engine_flags(),
           limit_flags()},
          {"snort.rules --syntax pcre --skip-unsupported", "agents.regex --search --json"},
          run_rules};
}

}  // namespace powerset::cli
