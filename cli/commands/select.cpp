#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/language.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {
namespace {

int run_select(const Arguments& arguments) {
  const auto value = detail::parse_number<std::int32_t>(arguments.get("value"));
  if (arguments.has("value") && !value)
    throw InputError("--value takes an integer of 32 bits, and not " +
                     detail::excerpt(arguments.get("value")));
  const Destination destination(arguments, "-");
  const Nfa nfa = load_operand(arguments);
  if (!nfa.has_outputs() && value && *value != 0 && *value != 1)
    log_warning(
        "the automaton has no outputs, so no word has this one; a rule file gets them with "
        "--report");
  destination.write(select_output(nfa, value, run_options(arguments)));
  return kDone;
}

}  // namespace

Command select_command() {
  return {
      "select",
      "SOURCE",
      1,
      1,
      "Write a plain NFA for the words that have one output",
      automaton_flags({{"value", "N", "The output (default: every accepted word is kept)"}}),
      {"TR.txt --value 2 -o twos.txt --to walnut", "regex-file:rules.txt --report first --value 7"},
      run_select};
}

}  // namespace powerset::cli
