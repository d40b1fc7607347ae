#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "prepare/survey.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

int run_info(const Arguments& arguments) {
  Json fields;
  const Nfa nfa = load_reported(arguments, fields);
  std::uint64_t finals = 0;
  for (State state = 0; state < nfa.num_states(); ++state) finals += nfa.is_final(state) ? 1 : 0;
  detail::Team alone(1);
  fields.update({{"epsilon_transitions", nfa.graph().epsilon_edges},
                 {"symbols", nfa.alphabet().size()},
                 {"initial_states", nfa.initial_states().size()},
                 {"final_states", finals},
                 {"deterministic", survey_graph(nfa.graph(), alone).deterministic}});
  report(arguments, fields);
  return kDone;
}

}  // namespace

Command info_command() {
  return {
      "info",
      "SOURCE",
      1,
      1,
      "Describe an NFA without determinizing it",
      {{"", {{"json", "", "Print one JSON object"}}}, input_flags(), engine_flags(), limit_flags()},
      {"nfa.mata", "density:states=600,symbols=20,p=0.4 --json"},
      run_info};
}

}  // namespace powerset::cli
