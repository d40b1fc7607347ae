#include "app/reported_calls.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

int run_minimize(const Arguments& arguments) {
  const Options options = run_options(arguments);
  const Destination destination(arguments, "");
  Json fields;
  const Nfa nfa = load_reported(arguments, fields);
  const auto run =
      app::minimize_reported(nfa, arguments.get("algorithm", "auto"), options, show_progress);
  fields.update(run.fields);
  write_reported([&] { destination.write(run.dfa); }, fields);
  report(arguments, fields);
  return kDone;
}

}  // namespace

Command minimize_command() {
  return {"minimize",
          "SOURCE",
          1,
          1,
          "Build the minimal DFA",
          automaton_flags({{"algorithm", "NAME",
                            "auto (the default), hopcroft, pruned-hopcroft, on-the-fly, brzozowski "
                            "or brzozowski-on-the-fly"},
                           {"complete", "", "Add a sink state if a transition is missing"},
                           {"json", "", "Print the statistics as one JSON object"}}),
          {"nfa.mata -o minimal.mata", "'regex:(a|b)*abb' --algorithm brzozowski --json"},
          run_minimize};
}

}  // namespace powerset::cli
