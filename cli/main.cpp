#include <fmt/format.h>
#include <malloc.h>

#include <optional>

#include "advice.hpp"
#include "app/installation.hpp"
#include "app/subprocess.hpp"
#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "harness/commands.hpp"
#include "measuring/own_cell.hpp"
#include "measuring/timing.hpp"
#include "powerset/operations.hpp"
#include "running/cell_process.hpp"
#include "system/resources.hpp"
#include "text/choice.hpp"
#include "text/text.hpp"

namespace powerset::cli {
namespace {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  for (const Operation& operation : operations())
    commands.push_back(operation_command(operation.name));
  commands.insert(commands.end(),
                  {generate_command(), info_command(), accepts_command(), words_command(),
                   rules_command(), bench_command(), plot_command(), table_command(),
                   merge_command(), compare_command(), switches_command()});
  return commands;
}

// Each job, with the names of its commands.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kJobs{{
    {"Determinize and minimize", "determinize minimize reduce switches"},
    {"Measure", "bench plot table compare merge"},
    {"Look at an automaton", "info generate words accepts to-regex rules"},
    {"Ask about languages", "equivalent included universal empty"},
    {"Combine two automata", "union intersect difference concat"},
    {"Change one automaton", "complement star reverse trim remove-epsilon complete select project"},
}};

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Parallel subset construction, and a harness that measures it.\n\n"
      "Usage:\n  powerset COMMAND [ARGUMENT...]\n  powerset COMMAND --help\n  powerset --version\n";
  for (const auto& [job, list] : kJobs) {
    text += fmt::format("\n{}:\n", job);
    std::vector<std::string_view> names;
    detail::split_fields(list, " ", names);
    for (const std::string_view name : names)
      text += fmt::format("  {:<15} {}\n", name, detail::choose(commands, "command", name).summary);
  }
  return text + R"(
A SOURCE is a path, - for standard input, or a generator:
  density:states=600,symbols=20,p=0.4,initial=1,final=10,seed=1
  tabakov-vardi:states=150,symbols=2,r=1.25,f=0.5,seed=1
  dictionary:file=PATH[,count=N,seed=1][,search=1][,normalize=0]
  regex:PATTERN    regex-file:PATH    random-regex:leaves=1000,symbols=4,seed=1
  blowup:n=22    ladder:states=300,symbols=51    corridor:length=1000,width=3
  random-dfa:states=1000,symbols=4,seed=1    monitor:pairs=30,n=15    projection:file=PATH,track=T
  substrings:length=1000,symbols=4,seed=1    substrings:length=1000,fibonacci=1
  factors:images=01/12/20,coding=010    factors:letters=7,base=2,seed=1

Exit status: 0 done or yes; 1 no; 2 bad usage or input; 3 a limit was reached;
4 variants disagree, or an internal or I/O failure; 130 interrupted.

Examples:
  powerset determinize 'regex:(a|b)*abb' -o abb.dot
  powerset bench blowup:n=20 --out results/blowup && powerset plot results/blowup
)";
}

// Decided before any parsing, so that even a mistake in the flags is reported by one rank only.
bool asks_for_mpi(const std::vector<std::string>& words) {
  std::string variant;
  for (std::size_t index = 2; index < words.size() && words[index] != "--"; ++index) {
    if (words[index - 1] == "--variant") variant = words[index];
    if (words[index].starts_with("--variant="))
      variant = words[index].substr(words[index].find('=') + 1);
  }
  return words[1] == "determinize" && variant == variant_on_ranks();
}

int run_within_limits(const Command& command, const Arguments& arguments) {
  std::optional<CommandLimits> limits;
  // Those of `bench` are for each of its runs.
  if (command.name != "bench" &&
      std::ranges::count(command.groups, limit_flags().title, &FlagGroup::title) != 0) {
    const Options options = run_options(arguments);
    limits.emplace(options.limits, options.threads);
  }
  try {
    return command.run(arguments);
  } catch (const LimitError& error) {
    throw LimitError(error.what() + advice_after_limit());
  }
}

int run(std::vector<std::string> words) {
  const auto commands = all_commands();
  if (words.size() < 2) throw InputError("a command is needed\n\n" + overview(commands));
  if (words.size() == 3 && words[1] == "help") words = {words[0], words[2], "--help"};
  if (words[1] == "--help" || words[1] == "-h" || words[1] == "help") {
    print(overview(commands));
  } else if (words[1] == "--version") {
    print(fmt::format("powerset {} (commit {:.12})\n", app::kBuildInfo.version,
                      app::kBuildInfo.commit));
  } else if (words[1] == bench::kCellCommand && words.size() == 3) {
    bench::print_fields(bench::measure_own_cell(app::Json::parse(words[2])));
  } else if (asks_for_mpi(words)) {
    words[0] = app::helper_program(variant_on_ranks());
    app::exec_process(words);
  } else {
    const Command& command = detail::choose(commands, "command", words[1]);
    const Arguments arguments = parse_arguments(command, words);
    if (!arguments.has("help")) return run_within_limits(command, arguments);
    print(help_text(command));
  }
  return kDone;
}

}  // namespace
}  // namespace powerset::cli

int main(int argc, char** argv) {
  powerset::cli::exit_on_interrupt();
  // Each thread's own heap would take 64 MiB of the address space, however little it holds.
  if (powerset::detail::address_space_limit() != 0) mallopt(M_ARENA_MAX, 1);
  return powerset::cli::with_exit_status([&] { return powerset::cli::run({argv, argv + argc}); });
}
