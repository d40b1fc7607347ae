// The commands that come from the library's table of operations, and `generate`, which has their
// flags.
#include "powerset/operations.hpp"
#include <fmt/format.h>
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

using Gives = Operation::Gives;

Operation operation_named(std::string_view name) {
  const std::vector<Operation> all = operations();
  return *std::ranges::find(all, name, &Operation::name);
}

// These are run for their statistics too, and write nothing without -o.
bool reports_by_default(std::string_view name) {
  return name == "determinize" || name == "minimize";
}

ParameterValues parameters_of(const Operation& operation, const Arguments& arguments) {
  ParameterValues values;
  for (const Parameter& parameter : operation.parameters) {
    const std::string name(parameter.name);
    if (parameter.type != Parameter::Type::kWords && arguments.has(name))
      values.emplace(name, arguments.get(name));
    if (parameter.type != Parameter::Type::kWords) continue;
    for (const std::string& value : arguments.get_all(name)) values.emplace(name, value);
  }
  // A place is the source's own, although naming the tracks sorts them.
  const std::vector<std::string> names =
      track_names(arguments, 0).value_or(std::vector<std::string>());
  for (auto [track, end] = values.equal_range("track"); track != end; ++track) {
    for (std::size_t place = 0; place < names.size(); ++place) {
      if (track->second == std::to_string(place + 1)) track->second = names[place];
    }
  }
  if (operation.name == "project" && values.empty())
    throw InputError("project needs --track; see 'powerset project --help'");
  return values;
}

// The fields get the size of the first one, and the time that loading it took.
std::vector<Nfa> operands_of(const Arguments& arguments, Json& fields) {
  const bool has_report = arguments.has("json") || reports_by_default(arguments.command);
  std::vector<Nfa> operands{has_report ? load_reported(arguments, fields)
                                       : load_operand(arguments)};
  if (arguments.operands.size() == 2) operands.push_back(load_operand(arguments, 1));
  return operands;
}

Result performed(const Operation& operation, const std::vector<Nfa>& operands,
                 const ParameterValues& parameters, const Options& options) {
  try {
    return perform(operation.name, std::vector<Automaton>(operands.begin(), operands.end()),
                   parameters, options);
  } catch (const LimitError& error) {
    if (operation.name != "determinize") throw;
    throw LimitError(
        std::string(error.what()) +
        ". If the minimal DFA will do, 'powerset minimize' can often build it without this one");
  }
}

int print_verdict(const Operation& operation, const Result& result, const Arguments& arguments) {
  const Verdict& verdict = result.verdict;
  Json fields = {{"seconds", result.seconds},
                 {"answer", verdict.answer},
                 {"method", verdict.method},
                 {"word", nullptr}};
  std::string text = fmt::format("{}\n", verdict ? operation.name : operation.denial);
  if (!verdict) {
    fields.update({{"word", verdict.text}, {"symbols", verdict.word}});
    text += fmt::format("word: {}{}\n", to_text(verdict.text),
                        verdict.text.empty() ? " (the empty word)" : "");
  }
  if (verdict.output) {
    fields["output"] = *verdict.output;
    text += fmt::format("output: {}\n", *verdict.output);
  }
  if (operation.name == "equivalent") fields["equivalent"] = verdict.answer;
  if (operation.name == "equivalent" && !verdict) {
    const char* side = verdict.accepted_by_first ? "first" : "second";
    fields["accepted_by"] = side;
    text += fmt::format("accepted by: {} ({})\n", side,
                        arguments.operands[verdict.accepted_by_first ? 0 : 1]);
  }
  print(arguments.has("json") ? to_text(fields) + "\n" : text);
  return verdict ? kDone : kNo;
}

// make(operands) gives the result.
template <class Make>
int write_result(const Arguments& arguments, const Options& options, Make make) {
  const bool has_report = arguments.has("json") || reports_by_default(arguments.command);
  Destination destination(arguments, has_report ? "" : "-");
  Json fields;
  std::vector<Nfa> operands = operands_of(arguments, fields);
  destination.check(operands);
  Result result = make(operands);
  if (!arguments.has("subsets") && !arguments.has("steps")) operands.clear();
  // NOLINTBEGIN(bugprone-unchecked-optional-access): the operation gives an automaton
  if (arguments.has("minimize")) {
    const double before = result.seconds;
    result = perform("minimize", std::array{*result.automaton}, {}, options);
    result.seconds += before;
  }
  const Automaton& automaton = *result.automaton;
  // NOLINTEND(bugprone-unchecked-optional-access)
  write_reported(
      [&] {
        operands.empty()
            ? destination.write(automaton)
            : destination.write_subsets(operands[0], std::get<Dfa>(automaton), options);
      },
      fields);
  if (arguments.has("steps")) print(format_steps(operands[0], std::get<Dfa>(automaton), options));
  if (has_report) report_result(arguments, result, options, std::move(fields));
  return kDone;
}

int run_operation(const Arguments& arguments) {
  const Operation operation = operation_named(arguments.command);
  const ParameterValues parameters = parameters_of(operation, arguments);
  const Options options = with_plugin(run_options(arguments), arguments);
  const auto make = [&](const std::vector<Nfa>& operands) {
    return performed(operation, operands, parameters, options);
  };
  Json unused;
  if (operation.gives == Gives::kVerdict)
    return print_verdict(operation, make(operands_of(arguments, unused)), arguments);
  if (operation.gives != Gives::kPattern) return write_result(arguments, options, make);
  write_text(arguments.get("output", "-"),
             [&] { return make(operands_of(arguments, unused)).pattern + '\n'; });
  return kDone;
}

Flag minimize_flag() { return {"minimize", "", "Take the minimal DFA of the result"}; }
Flag statistics_flag() {
  return {"json", "", "Print the statistics as one JSON object; only -o then writes the automaton"};
}

}  // namespace

Command operation_command(std::string_view name) {
  const Operation operation = operation_named(name);
  Command command{std::string(name),
                  operation.operands == 1 ? "SOURCE" : "SOURCE SOURCE",
                  operation.operands,
                  operation.operands,
                  std::string(operation.summary),
                  {},
                  {std::string(operation.example)},
                  run_operation};
  std::vector<Flag> flags;
  for (const Parameter& own : operation.parameters)
    flags.push_back({std::string(own.name), std::string(own.value), std::string(own.help)});
  if (operation.gives == Gives::kVerdict || operation.gives == Gives::kPattern) {
    flags.push_back(operation.gives == Gives::kVerdict
                        ? Flag{"json", "", "Print one JSON object"}
                        : Flag{"o,output", "FILE", "Default: standard output"});
    command.groups = {{"", std::move(flags)}, input_flags(), engine_flags(), limit_flags()};
    return command;
  }
  if (!reports_by_default(name)) flags.push_back(minimize_flag());
  flags.push_back(statistics_flag());
  if (name == "minimize")
    flags.push_back({"trace", "FILE", "Write each method's timeline in the Chrome trace format"});
  if (name == "determinize") {
    flags.insert(
        flags.end(),
        {{"trace", "FILE", "Write each thread's timeline in the Chrome trace format"},
         {"plugin", "[NAME=]FILE", "Run the variant of this shared library"},
         {"steps", "", "Print each subset in the order found, with its successors"},
         {"subsets", "", "In DOT output, label each state with its subset"},
         {"parts", "",
          "With --variant mpi, each rank writes its own part even if all would fit on one"}});
    command.examples.insert(
        command.examples.end(),
        {"blowup:n=22 --variant sequential --json", "blowup:n=2 --steps",
         "'regex:(a|b)*abb' --subsets -o abb.dot", "blowup:n=40 --max-memory 1G"});
  }
  command.groups = automaton_flags(std::move(flags));
  return command;
}

Command generate_command() {
  return {"generate",
          "SOURCE",
          1,
          1,
          "An NFA as it is; this also converts between formats",
          automaton_flags({minimize_flag(), statistics_flag()}),
          {"tabakov-vardi:states=50,seed=3 -o random.mata", "course.jff -o course.dot"},
          [](const Arguments& arguments) {
            return write_result(
                arguments, run_options(arguments),
                [](const std::vector<Nfa>& operands) { return Result{operands[0]}; });
          }};
}

}  // namespace powerset::cli
