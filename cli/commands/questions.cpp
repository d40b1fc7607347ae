// The commands that answer yes or no, with a word as the reason for a no.
#include <fmt/format.h>

#include "app/reported_calls.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "regex/compile.hpp"
#include "report.hpp"
#include "text/choice.hpp"
#include "words.hpp"

namespace powerset::cli {
namespace {

struct Asked {
  const char* name;  // also what a yes prints
  const char* no;
  std::size_t sources;
  const char* summary;
  const char* example;
};

constexpr Asked kEquivalent{
    "equivalent", "different", 2,
    "Compare two languages, and print a shortest word that tells them apart",
    "'regex:(a|b)*' 'regex:(a*b*)*'"};
constexpr Asked kIncluded{"included", "not included", 2,
                          "Check that every word of the first source is in the second",
                          "system.mata specification.mata"};
constexpr Asked kUniversal{"universal", "not universal", 1,
                           "Check that every word over the alphabet is accepted",
                           "'regex:(a*b)*' --alphabet ab"};
constexpr Asked kEmpty{"empty", "not empty", 1, "Check that no word is accepted",
                       "bad-states.mata --json"};

std::string word_line(const char* label, const std::string& word) {
  return fmt::format("{}: {}{}\n", label, app::to_text(word),
                     word.empty() ? " (the empty word)" : "");
}

template <const Asked& kAsked>
int run_question(const Arguments& arguments) {
  const bool takes_any = detail::choose_word({"shortest", "any"}, "witness",
                                             arguments.get("witness", "shortest")) == "any";
  const Options options = run_options(arguments);
  const Nfa first = load_operand(arguments, 0);
  const Nfa second = kAsked.sources == 1 ? first : load_operand(arguments, 1);
  auto [verdict, accepted_by_first, fields] =
      app::ask_reported(kAsked.name, first, second, takes_any ? Witness::kAny : Witness::kShortest,
                        options, show_progress);
  const auto spelled = [&](const std::vector<std::string>& names) {
    return spelled_word(names, has_long_names(first) || has_long_names(second),
                        detail::reads_bytes(pattern_options(arguments)));
  };
  // `equivalent` has its word in the minterms' names, and the assignments beside it.
  const bool is_equivalence = &kAsked == &kEquivalent;
  const std::string assignments = spelled(with_assignments(verdict.word, first, second));
  const std::string word = is_equivalence ? spelled(verdict.word) : assignments;
  std::string text = fmt::format("{}\n", verdict ? kAsked.name : kAsked.no);
  fields["word"] = nullptr;
  if (is_equivalence) fields["equivalent"] = verdict.answer;
  if (!verdict) {
    fields.update({{"word", word}, {"symbols", verdict.word}});
    text += word_line("word", word);
  }
  if (fields.contains("output")) text += fmt::format("output: {}\n", fields["output"].dump());
  if (!verdict && is_equivalence) {
    const char* side = accepted_by_first ? "first" : "second";
    fields["accepted_by"] = side;
    text +=
        fmt::format("accepted by: {} ({})\n", side, arguments.operands[accepted_by_first ? 0 : 1]);
  }
  if (assignments != word) {
    fields["assignments"] = assignments;
    text += word_line("assignments", assignments);
  }
  print(arguments.has("json") ? app::to_text(fields) + "\n" : text);
  return verdict ? kDone : kNo;
}

template <const Asked& kAsked>
Command question() {
  return {kAsked.name,
          kAsked.sources == 1 ? "SOURCE" : "SOURCE SOURCE",
          kAsked.sources,
          kAsked.sources,
          kAsked.summary,
          {{"",
            {{"witness", "KIND",
              "The word after a no: shortest (the default), or any, which can be faster"},
             {"json", "", "Print one JSON object"}}},
           input_flags(),
           engine_flags(),
           limit_flags()},
          {kAsked.example},
          run_question<kAsked>};
}

}  // namespace

std::vector<Command> question_commands() {
  return {question<kEquivalent>(), question<kIncluded>(), question<kUniversal>(),
          question<kEmpty>()};
}

}  // namespace powerset::cli
