#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/language.hpp"
#include "text/text.hpp"

namespace powerset::cli {
namespace {

Flag minimize_flag() { return {"minimize", "", "Write the minimal DFA of the result"}; }

template <class Automaton>
void write_result(const Destination& destination, const Automaton& result,
                  const Arguments& arguments) {
  if (!arguments.has("minimize")) return destination.write(result);
  if constexpr (std::is_same_v<Automaton, Dfa>) {
    destination.write(minimize(result, run_options(arguments)));
  } else {
    destination.write(minimize(result, "auto", run_options(arguments)));
  }
}

int run_project(const Arguments& arguments) {
  std::vector<std::string> tracks = arguments.get_all("track");
  if (tracks.empty() && !arguments.has("pad"))
    throw InputError("project needs --track; see 'powerset project --help'");
  // A place is the source's own, although naming the tracks sorts them.
  const std::vector<std::string> names =
      track_names(arguments, 0).value_or(std::vector<std::string>());
  for (std::string& track : tracks) {
    const std::size_t place = detail::parse_number<std::size_t>(track).value_or(0) - 1;
    if (place < names.size()) track = names[place];
  }
  const Destination destination(arguments, "-");
  const Nfa result =
      project(load_operand(arguments), tracks, arguments.get("pad"), run_options(arguments));
  const std::string_view header = result.is_symbolic() ? "" : result.alphabet().tracks();
  if (!arguments.has("pad") && !header.empty() &&
      (header.find("msd") == std::string::npos) == (header.find("lsd") == std::string::npos))
    log_warning(
        "the tracks that are left have no common order of digits, so the result is not padded; "
        "--pad says how");
  write_result(destination, result, arguments);
  return kDone;
}

// kOperation takes kSources automata, and the options if it has limits to keep.
template <std::size_t kSources, auto kOperation>
int run_operation(const Arguments& arguments) {
  const Destination destination(arguments, "-");
  const auto apply = [&](const auto&... sources) {
    if constexpr (std::is_invocable_v<decltype(kOperation), decltype(sources)..., Options>) {
      write_result(destination, kOperation(sources..., run_options(arguments)), arguments);
    } else {
      write_result(destination, kOperation(sources...), arguments);
    }
  };
  const Nfa first = load_operand(arguments, 0);
  if constexpr (kSources == 1) {
    apply(first);
  } else {
    apply(first, load_operand(arguments, 1));
  }
  return kDone;
}

template <std::size_t kSources, auto kOperation>
Command operation(const std::string& name, const std::string& summary, const std::string& example) {
  return {name,      kSources == 1 ? "SOURCE" : "SOURCE SOURCE",
          kSources,  kSources,
          summary,   automaton_flags({minimize_flag()}),
          {example}, run_operation<kSources, kOperation>};
}

}  // namespace

std::vector<Command> operation_commands() {
  return {
      operation<1, reverse>("reverse", "Write an NFA for the words read backwards",
                            "regex:abc -o cba.mata"),
      operation<1, trim>("trim", "Keep the states between an initial and a final one",
                         "nfa.mata -o trimmed.mata"),
      operation<1, remove_epsilon>("remove-epsilon",
                                   "Write an equivalent NFA without epsilon edges",
                                   "'regex:a*b*' -o plain.mata"),
      operation<1, complete>("complete", "Give every state an edge on every symbol, through a sink",
                             "regex:ab --alphabet ab -o total.mata"),
      operation<1, complement>("complement", "Write a DFA for the other words over the alphabet",
                               "'regex:(a|b)*abb' --alphabet ab -o not.mata"),
      operation<1, star>("star", "Write an NFA for any number of words in a row",
                         "regex:ab -o repeated.mata"),
      operation<2, union_of>("union", "Write an NFA for the words of either source",
                             "a.mata b.mata -o either.mata"),
      operation<2, intersect>("intersect", "Write an NFA for the words of both sources",
                              "a.mata b.mata -o both.mata"),
      operation<2, difference>("difference",
                               "Write an NFA for the words that only the first source has",
                               "a.mata b.mata -o only-a.mata"),
      operation<2, concatenate>(
          "concat", "Write an NFA for a word of the first source and then one of the second",
          "a.mata b.mata -o ab.mata"),
      {"project",
       "SOURCE",
       1,
       1,
       "Write an NFA without some of the tracks",
       automaton_flags(
           {{"track", "T", "The name of a track to drop, or its place from 1; it may be repeated"},
            {"pad", "ORDER",
             "Close it under leading zeros (msd), trailing ones (lsd), or none (default: by the "
             "header)"},
            minimize_flag()}),
       {"step.txt --tracks i,j,t --track t --minimize",
        "step.txt --track 3 --pad none -o nfa.mata"},
       run_project},
  };
}

}  // namespace powerset::cli
