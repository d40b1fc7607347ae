#include "app/reported_calls.hpp"
#include "automata/nfa_data.hpp"
#include "commands/commands.hpp"
#include "commands/dfa_output.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

template <class Call>
app::ReportedDfa with_advice(Call call) {
  try {
    return call();
  } catch (const LimitError& error) {
    throw LimitError(
        std::string(error.what()) +
        ". If the minimal DFA will do, 'powerset minimize' can often build it without this one");
  }
}

int run_determinize(const Arguments& arguments) {
  const Options options = run_options(arguments);
  DfaOutput output(arguments);
  if (arguments.has("trace")) require_writable(arguments.get("trace"));
  Json fields;
  Nfa nfa = load_reported(arguments, fields);
  // The labels are found symbol by symbol, so the DFA must have those of the NFA.
  if (arguments.has("subsets") && nfa.is_symbolic()) nfa = Nfa(detail::ranged(nfa));

  const auto run =
      with_advice([&] { return app::determinize_reported(nfa, options, arguments.has("trace")); });
  fields.update(run.fields);
  write_reported([&] { output.write(nfa, run.dfa, options); }, fields);
  if (run.write_trace) run.write_trace(arguments.get("trace"), arguments.operands[0]);
  report(arguments, fields);
  return kDone;
}

}  // namespace

Command determinize_command() {
  return {"determinize",
          "SOURCE",
          1,
          1,
          "Build the DFA of an NFA",
          automaton_flags(
              {{"complete", "", "Add a sink state if a transition is missing"},
               {"json", "", "Print the statistics as one JSON object"},
               {"trace", "FILE", "Write each thread's timeline in the Chrome trace format"},
               {"subsets", "", "In DOT output, label each state with its subset"},
               {"parts", "",
                "With --variant mpi, each rank writes its own part even if all would fit on one"}}),
          {"nfa.mata -o dfa.mata", "blowup:n=22 --variant sequential --json",
           "'regex:(a|b)*abb' --subsets -o abb.dot", "blowup:n=40 --max-memory 1G"},
          run_determinize};
}

}  // namespace powerset::cli
