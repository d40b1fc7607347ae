#include "inclusion/questions.hpp"

#include "inclusion/emptiness.hpp"
#include "language/alignment.hpp"
#include "language/marking.hpp"
#include "language/numeration.hpp"
#include "language/operands.hpp"
#include "symbolic/calls.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

// A witness shows a range as its first character, and the identity symbol as a character that
// neither side names.
std::string witness_name(const Alphabet& alphabet, Symbol symbol) {
  const std::string& name = alphabet.name(symbol);
  if (const auto range = range_named(name)) return to_utf8(range->first);
  if (name != kIdentitySymbol) return name;
  for (const Range range :
       {Range{U'a', U'z'}, Range{U'A', U'Z'}, Range{U'一', U'鿐'}, kAllCharacters}) {
    for (char32_t each = range.first; each <= range.last; each = character_after(each)) {
      if (!alphabet.symbol_for(to_utf8(each))) return to_utf8(each);
    }
  }
  return name;
}

Verdict verdict_on(const Alphabet& alphabet, const std::vector<Symbol>* word, std::string method) {
  Verdict verdict{word == nullptr, {}, std::move(method)};
  if (word == nullptr) return verdict;
  for (const Symbol symbol : *word) verdict.word.push_back(witness_name(alphabet, symbol));
  return verdict;
}

// Where a subset keeps only some outputs of its members, it takes a DFA to show which.
Nfa with_true_outputs(const Nfa& nfa, Options options) {
  const Graph& graph = ranged(nfa).graph();
  const bool has_negative =
      std::ranges::any_of(graph.output_values, [](auto own) { return own < 0; });
  if (!graph.has_outputs() ||
      !(graph.reporting.keeps_first || (graph.reporting.is_anywhere && has_negative)))
    return nfa;
  options.complete = false;
  return minimize(nfa, "auto", options).to_nfa();
}

Operands operands_of(Question question, const Nfa& first, const Nfa& second,
                     const Options& options) {
  if (question == Question::kUniversal) {
    const Nfa plain = ranged(select_output(first, std::nullopt));
    return {only_valid(all_words_over(plain.alphabet())), plain};
  }
  require_same_reporting(first, second);
  auto [left, right] = aligned(first, second);
  if (both_have_tracks(left, right)) {
    left = only_valid(left);
    if (question == Question::kEquivalent) right = only_valid(right);
  }
  return comparable(with_true_outputs(left, options), with_true_outputs(right, options));
}

Answer ask_over_variables(Question question, const Nfa& first, const Nfa& second, Witness witness,
                          const InclusionEffort& effort) {
  using symbolic::Against;
  // In the order of Question.
  constexpr std::array kAgainst = {Against::kSecond, Against::kSecondEitherWay, Against::kAllWords,
                                   Against::kNoWord};
  Answer answer;
  auto found = find_word(
      first, second, kAgainst.at(static_cast<std::size_t>(question)), effort.options,
      [&](const Nfa& one, const Nfa& other, const Options& own) -> std::vector<std::string>& {
        answer = ask(question, one, other, witness,
                     {own, effort.tuning, effort.counts, effort.on_status});
        return answer.verdict.word;
      });
  if (!found) return answer;
  return {{!found->has_word, std::move(found->word), "diagrams"}, found->accepted_by_first};
}

Answer ask_plainly(Question question, const Nfa& first, const Nfa& second, Witness witness,
                   const Options& options) {
  InclusionCounts counts;
  return ask(question, first, second, witness, {options, {}, counts});
}

}  // namespace

Answer ask(Question question, const Nfa& first, const Nfa& second, Witness witness,
           const InclusionEffort& effort) {
  if (question == Question::kIncluded || question == Question::kEquivalent
          ? symbolic::is_involved(first, second, effort.options)
          : symbolic::is_involved(first, effort.options))
    return ask_over_variables(question, first, second, witness, effort);
  Governor governor(effort.options);
  if (question == Question::kEmpty) {
    const Nfa widest = only_valid(widest_form(first));
    governor.begin_stage("looking for a word");
    const auto word = first_word(widest.graph(), governor);
    return {verdict_on(widest.alphabet(), word ? &*word : nullptr, "reachability"), true};
  }
  const Operands operands = operands_of(question, first, second, effort.options);
  Inquiry inquiry(question == Question::kEquivalent, witness);
  std::optional<Marking> marking;
  if (operands.first.has_outputs() || operands.second.has_outputs()) {
    marking = Marking({&operands.first.graph(), &operands.second.graph()});
    settle(inquiry, marking->marked(operands.first), marking->marked(operands.second), effort);
  } else {
    settle(inquiry, operands.first, operands.second, effort);
  }
  auto found = inquiry.counterexample();
  const auto output = found && marking ? marking->take_code(found->word) : std::nullopt;
  return {verdict_on(operands.first.alphabet(), found ? &found->word : nullptr, inquiry.method()),
          found && found->accepted_by == Side::kFirst, output};
}

}  // namespace detail

Verdict included(const Nfa& first, const Nfa& second, const Options& options, Witness witness) {
  return detail::ask_plainly(detail::Question::kIncluded, first, second, witness, options).verdict;
}

Verdict equivalent(const Nfa& first, const Nfa& second, const Options& options, Witness witness) {
  return detail::ask_plainly(detail::Question::kEquivalent, first, second, witness, options)
      .verdict;
}

Verdict universal(const Nfa& nfa, const Options& options, Witness witness) {
  return detail::ask_plainly(detail::Question::kUniversal, nfa, nfa, witness, options).verdict;
}

Verdict empty(const Nfa& nfa, const Options& options) {
  return detail::ask_plainly(detail::Question::kEmpty, nfa, nfa, Witness::kShortest, options)
      .verdict;
}

std::optional<Difference> find_difference(const Nfa& first, const Nfa& second,
                                          const Options& options) {
  auto [verdict, accepted_by_first, output] = detail::ask_plainly(
      detail::Question::kEquivalent, first, second, Witness::kShortest, options);
  if (verdict.answer) return std::nullopt;
  return Difference{std::move(verdict.word), accepted_by_first};
}

}  // namespace powerset
