#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

int run_info(const Arguments& arguments) {
  Json fields;
  const Nfa nfa = load_reported(arguments, fields);
  report_nfa(arguments, nfa, fields);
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
