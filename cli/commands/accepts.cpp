#include "assignment_answers.hpp"
#include "automata/nfa_data.hpp"
#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "powerset/errors.hpp"
#include "regex/compile.hpp"
#include "system/sharing.hpp"
#include "text/line_stream.hpp"
#include "text/unicode.hpp"
#include "word_answers.hpp"

namespace powerset::cli {
namespace {

template <class Taker>
void take_words(const Arguments& arguments, bool are_bytes, Taker& answers) {
  for (const std::string& word : std::span(arguments.operands).subspan(1)) {
    if (!are_bytes && detail::first_invalid_utf8(word) != std::string::npos)
      throw InputError("the word " + detail::excerpt(word) + " is not valid UTF-8");
    answers.take_word(word);
  }
  if (arguments.operands.size() > 1) return;
  detail::stream_lines(
      "-", are_bytes ? std::nullopt : std::optional(arguments.get("encoding")),
      [&] { answers.flush(); },
      [&](std::string_view part, bool ends_line) { answers.take_lines(part, ends_line); });
}

template <class Taker>
int answer_all(const Arguments& arguments, bool are_bytes, Taker&& answers) {
  try {
    take_words(arguments, are_bytes, answers);
  } catch (const Error&) {
    answers.flush();
    throw;
  }
  answers.flush();
  return answers.status();
}

int run_accepts(const Arguments& arguments) {
  if (arguments.operands == std::vector<std::string>{"-"}) {
    throw InputError("the automaton and the words cannot both come from standard input");
  }
  std::optional nfa = load_operand(arguments);
  const CommandLimits::Stage stage("reading words");
  const bool reads_bytes = detail::reads_bytes(pattern_options(arguments));
  if (detail::hides_symbols(*nfa)) return answer_all(arguments, false, AssignmentAnswers(*nfa));
  Answers answers(nfa->is_symbolic() ? detail::ranged(*nfa) : *nfa, reads_bytes,
                  arguments.has("which"), detail::threads_for(UINT32_MAX));
  nfa.reset();  // a pattern is matched by its NFA over all characters
  return answer_all(arguments, reads_bytes, answers);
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
