#include "inclusion/questions.hpp"

#include "automata/nfa_data.hpp"
#include "inclusion/emptiness.hpp"
#include "language/marking.hpp"
#include "language/numeration.hpp"
#include "language/select.hpp"
#include "minimize/minimize.hpp"
#include "symbolic/minterm_names.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

// A witness shows a range as its first character, and the identity symbol as a character that
// neither side names.
std::string witness_name(const Alphabet& alphabet, Symbol symbol) {
  if (const auto& letters = alphabet.data().letters) return lowest_assignment(*letters, symbol);
  const std::string& name = alphabet.name(symbol);
  if (const auto range = range_named(name)) return to_utf8(range->first);
  if (name != kIdentitySymbol) return name;
  for (const Range range :
       {Range{U'a', U'z'}, Range{U'A', U'Z'}, Range{U'一', U'鿐'}, kAllCharacters}) {
    for (char32_t each = range.first; each <= range.last; each = character_after(each)) {
      if (!alphabet.find(to_utf8(each))) return to_utf8(each);
    }
  }
  return name;
}

Verdict verdict_on(const Alphabet& alphabet, const std::vector<Symbol>* word, std::string method) {
  Verdict verdict{word == nullptr, {}, std::move(method)};
  if (word == nullptr) return verdict;
  for (const Symbol symbol : *word) verdict.word.push_back(witness_name(alphabet, symbol));
  verdict.text =
      text_of_word(verdict.word, alphabet.data().has_long_names, alphabet.reads() == Reads::kBytes);
  return verdict;
}

// Where a subset keeps only some outputs of its members, it takes a DFA to show which.
Nfa with_true_outputs(const Nfa& nfa, const Options& options) {
  const Graph& graph = nfa.graph();
  const bool has_negative =
      std::ranges::any_of(graph.output_values, [](auto own) { return own < 0; });
  if (!graph.has_outputs() ||
      !(graph.reporting.keeps_first || (graph.reporting.is_anywhere && has_negative)))
    return nfa;
  return minimal_nfa(nfa, options);
}

std::pair<Nfa, Nfa> sides_of(Question question, const Nfa& first, const Nfa& second,
                             const Options& options) {
  if (question == Question::kUniversal)
    return {only_valid(all_words_over(first.alphabet())),
            words_with_output(first, std::nullopt, options)};
  return {
      with_true_outputs(only_valid(first), options),
      with_true_outputs(question == Question::kEquivalent ? only_valid(second) : second, options)};
}

}  // namespace

std::string text_of_word(const std::vector<std::string>& names, bool has_long_names,
                         bool are_bytes) {
  std::string word;
  std::string bytes;
  for (const auto& name : names) {
    word.append(has_long_names && !word.empty() ? " " : "").append(name);
    bytes += static_cast<char>(single_code_point(name).value_or(0xFF));
  }
  return are_bytes && first_invalid_utf8(bytes) == std::string::npos ? bytes : word;
}

Verdict ask(Question question, const Nfa& first, const Nfa& second, Witness witness,
            const InclusionEffort& effort) {
  Governor governor(effort.options);
  if (question == Question::kEmpty) {
    const Nfa valid = only_valid(first);
    governor.begin_stage("looking for a word");
    const auto word = first_word(valid.graph(), governor);
    Verdict verdict = verdict_on(first.alphabet(), word ? &*word : nullptr, "reachability");
    verdict.accepted_by_first = word.has_value();
    return verdict;
  }
  const auto [left, right] = sides_of(question, first, second, effort.options);
  Inquiry inquiry(question == Question::kEquivalent, witness);
  std::optional<Marking> marking;
  if (left.has_outputs() || right.has_outputs()) {
    marking = Marking({&left.graph(), &right.graph()});
    settle(inquiry, marking->marked(left), marking->marked(right), effort);
  } else {
    settle(inquiry, left, right, effort);
  }
  auto found = inquiry.counterexample();
  const auto output = found && marking ? marking->take_code(found->word) : std::nullopt;
  Verdict verdict = verdict_on(first.alphabet(), found ? &found->word : nullptr, inquiry.method());
  verdict.accepted_by_first = found && found->accepted_by == Side::kFirst;
  verdict.output = output;
  return verdict;
}

}  // namespace detail
}  // namespace powerset
