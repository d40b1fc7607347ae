#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/errors.hpp"
#include "powerset/words.hpp"

namespace powerset::cli {
namespace {

int run_accepts(const Arguments& arguments) {
  if (arguments.operands == std::vector<std::string>{"-"}) {
    throw InputError("the automaton and the words cannot both come from standard input");
  }
  Answering answering{print, arguments.has("which"), arguments.get("encoding")};
  const Nfa nfa = load_operand(arguments, 0, &answering.parts);
  const CommandLimits::Stage stage("reading words");
  const auto words = std::span(arguments.operands).subspan(1);
  Options options = run_options(arguments);
  options.on_progress = nullptr;
  return (words.empty() ? answer_lines(nfa, "-", answering, options)
                        : answer_words(nfa, words, answering, options))
             ? kDone
             : kNo;
}

}  // namespace

Command accepts_command() {
  return {
      "accepts",
      "SOURCE [WORD...]",
      1,
      Command::kAny,
      "Print accept or reject for each word, or each line of standard input",
      {{"", {{"which", "", "Print the outputs of each accepted word too"}}},
       input_flags(),
       engine_flags(),
       limit_flags()},
      {"'regex:(a|b)*abb' aabb ab ''", "ladder:states=3,symbols=20 '1 17'",
       "regex-file:rules.txt --search --report all --which < log.txt", "'regex:-?[0-9]+' -- -12"},
      run_accepts};
}

}  // namespace powerset::cli
