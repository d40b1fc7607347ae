#include "experiment/tasks.hpp"

#include <fmt/format.h>

#include "text/choice.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

using Gives = Operation::Gives;
using Type = Parameter::Type;

constexpr std::array kOfSources = {
    Parameter{"report", Type::kWord, "", ""}, Parameter{"bases", Type::kWord, "", ""},
    Parameter{"system", Type::kWord, "", ""}, Parameter{"tracks", Type::kWords, "", ""}};
constexpr std::array kOfAccepts = {Parameter{
    "words", Type::kWord, "FILE", "One on each line (default: random walks through the NFA)"}};
constexpr std::array kOfCommands = {
    Parameter{"operation", Type::kWord, "NAME", "The command that is timed (default: determinize)"},
    Parameter{"minimize", Type::kFlag, "", "Take the minimal DFA of its result"},
    Parameter{"to", Type::kWord, "FORMAT", "Of the file that it writes (default: mata), or none"}};

bool has_flag(std::span<const Parameter> flags, std::string_view name) {
  return std::ranges::count(flags, name, &Parameter::name) != 0;
}

}  // namespace

Operation operation_of(std::string_view task) {
  if (task == "inclusion") task = "included";
  if (task == "command") task = "determinize";
  std::vector<Operation> all = operations();
  all.push_back({"accepts", 1, Gives::kPattern, "", "", kOfAccepts});
  if (const auto found = std::ranges::find(all, task, &Operation::name); found != all.end())
    return *found;
  throw InputError("unknown task " + detail::excerpt(task) +
                   "; the valid ones are command, inclusion, " + detail::list_names(all));
}

Operation operation_of(const CellRequest& request) {
  const std::string named = request.times_whole_command() ? request.flag("operation") : "";
  if (named == "rules") return {"rules", 1, Gives::kPattern, "", ""};
  return operation_of(named.empty() ? request.conditions.task : named);
}

std::vector<Parameter> passed_flags() {
  std::vector<Parameter> all(kOfSources.begin(), kOfSources.end());
  all.insert(all.end(), kOfCommands.begin(), kOfCommands.end());
  all.insert(all.end(), kOfAccepts.begin(), kOfAccepts.end());
  for (const Operation& operation : operations()) {
    for (const Parameter& own : operation.parameters) {
      if (own.name != "algorithm" && !has_flag(all, own.name)) all.push_back(own);
    }
  }
  return all;
}

void set_flag(PassedFlags& flags, std::string_view name, std::string_view value) {
  const std::vector<Parameter> all = passed_flags();
  if (detail::choose(all, "flag", name).type == Type::kFlag && value != "true")
    value = detail::choose_word({"yes", "no"}, name, value) == "yes" ? "true" : "";
  flags[std::string(name)] = value;
}

std::vector<std::string> values_of_flag(std::string_view name, std::string_view text) {
  const std::vector<Parameter> all = passed_flags();
  std::vector<std::string_view> values;
  detail::split_fields(text, detail::choose(all, "flag", name).type == Type::kWords ? " " : "",
                       values);
  return {values.begin(), values.end()};
}

ParameterValues parameters_of(const CellRequest& request) {
  const Operation operation = operation_of(request);
  ParameterValues parameters;
  for (const auto& [name, text] : request.flags()) {
    if (!has_flag(operation.parameters, name)) continue;
    for (const std::string& value : values_of_flag(name, text)) parameters.emplace(name, value);
  }
  if (operation.name == "project" && !parameters.contains("track"))
    parameters.emplace("track", "1");
  return parameters;
}

void require_fit_for_task(const CellRequest& request) {
  const Workload& workload = request.workload;
  const Operation operation = operation_of(request);
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("--task {} {}", request.conditions.task, cause));
  };
  if (operation.operands == 1 && !workload.within.empty())
    refuse("takes one source; within is for --task inclusion");
  if (operation.gives != Gives::kVerdict && !workload.expected_answer.empty())
    refuse("gives no answer; included is for --task inclusion");
  if (operation.operands == 2 && workload.within.empty())
    refuse("needs pairs: two sources after one another, or a line 'within = ...'");
  if (operation.gives != Gives::kDfa && workload.expected_states != 0 &&
      request.flag("minimize").empty())
    refuse("builds no DFA, so there are no states to expect");
  if (operation.operands == 2 && (workload.source == "-" || workload.within == "-"))
    refuse("does not read standard input");
  const bool writes = operation.gives == Gives::kNfa || operation.gives == Gives::kDfa;
  for (const auto& [name, value] : request.flags()) {
    const bool suits_command = request.times_whole_command() && has_flag(kOfCommands, name) &&
                               (writes || name == "operation");
    if (!has_flag(kOfSources, name) && !has_flag(operation.parameters, name) && !suits_command)
      refuse(fmt::format("has no use for --{} with {}", name, operation.name));
  }
}

}  // namespace powerset::bench
