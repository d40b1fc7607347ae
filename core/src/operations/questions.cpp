// The operations that answer yes or no, with a word as the reason for a no.
#include "inclusion/questions.hpp"
#include "operations/row.hpp"
#include "symbolic/witness.hpp"
#include "text/choice.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr Parameter kWitness{
    "witness", Parameter::Type::kWord, "KIND",
    "The word after a no: shortest (the default), or any, which can be faster"};

Witness witness_of(const Call& call) {
  const bool takes_any = call.parameters.contains("witness") &&
                         choose_word({"shortest", "any"}, "witness", call.word("witness")) == "any";
  return takes_any ? Witness::kAny : Witness::kShortest;
}

template <Question kQuestion>
Result ask_graphs(const Nfa& first, const Nfa& second, const Call& call) {
  InclusionCounts counts;
  return {.verdict = ask(kQuestion, first, second, witness_of(call), {call.options, {}, counts})};
}

template <Question kQuestion>
Result ask_diagrams(const Diagram& first, const Diagram& second, const Call& call, Budget& budget) {
  witness_of(call);  // any is as cheap as the shortest here, but the value must be valid
  Diagram plain;     // all words, or none
  if (kQuestion == Question::kUniversal)
    plain.initial.push_back(plain.add_state(symbolic::leaf_of(0), true));
  const auto found = kQuestion == Question::kUniversal
                         ? find_witness(plain, first, false, budget)
                         : find_witness(first, kQuestion == Question::kEmpty ? plain : second,
                                        kQuestion == Question::kEquivalent, budget);
  if (!found) return {.verdict = {true, {}, "diagrams"}};
  return {.verdict = {false, found->word, "diagrams", text_of_word(found->word, true, false),
                      found->accepted_by_first}};
}

Verdict verdict_by(const Row& row, const Nfa& first, const Nfa& second, const Options& options,
                   Witness witness) {
  return run(row, first, second, options,
             witness == Witness::kAny ? ParameterValues{{"witness", "any"}} : ParameterValues())
      .verdict;
}

}  // namespace

constexpr Row kEquivalentRow{
    .about = {"equivalent",
              2,
              Gives::kVerdict,
              "Whether two languages are equal, or a shortest word that tells them apart",
              "'regex:(a|b)*' 'regex:(a*b*)*'",
              {&kWitness, 1},
              "different"},
    .keeps_outputs = true,
    .domains = OnDomains::kCommon,
    .on_graphs = ask_graphs<Question::kEquivalent>,
    .on_diagrams = ask_diagrams<Question::kEquivalent>};

constexpr Row kIncludedRow{.about = {"included",
                                     2,
                                     Gives::kVerdict,
                                     "Whether every word of the first automaton is in the second",
                                     "system.mata specification.mata",
                                     {&kWitness, 1},
                                     "not included"},
                           .keeps_outputs = true,
                           .domains = OnDomains::kCommon,
                           .on_graphs = ask_graphs<Question::kIncluded>,
                           .on_diagrams = ask_diagrams<Question::kIncluded>};

constexpr Row kUniversalRow{.about = {"universal",
                                      1,
                                      Gives::kVerdict,
                                      "Whether every word over the alphabet is accepted",
                                      "'regex:(a*b)*' --alphabet ab",
                                      {&kWitness, 1},
                                      "not universal"},
                            .keeps_outputs = true,
                            .domains = OnDomains::kCovered,
                            .on_graphs = ask_graphs<Question::kUniversal>,
                            .on_diagrams = ask_diagrams<Question::kUniversal>};

constexpr Row kEmptyRow{.about = {"empty",
                                  1,
                                  Gives::kVerdict,
                                  "Whether no word is accepted",
                                  "bad-states.mata --json",
                                  {&kWitness, 1},
                                  "not empty"},
                        .keeps_outputs = true,
                        .domains = OnDomains::kKept,
                        .on_graphs = ask_graphs<Question::kEmpty>,
                        .on_diagrams = ask_diagrams<Question::kEmpty>};

}  // namespace detail

Verdict included(const Nfa& first, const Nfa& second, const Options& options, Witness witness) {
  return detail::verdict_by(detail::kIncludedRow, first, second, options, witness);
}

Verdict equivalent(const Nfa& first, const Nfa& second, const Options& options, Witness witness) {
  return detail::verdict_by(detail::kEquivalentRow, first, second, options, witness);
}

Verdict universal(const Nfa& nfa, const Options& options, Witness witness) {
  return detail::verdict_by(detail::kUniversalRow, nfa, nfa, options, witness);
}

Verdict empty(const Nfa& nfa, const Options& options) {
  return detail::verdict_by(detail::kEmptyRow, nfa, nfa, options, Witness::kShortest);
}

std::optional<Difference> find_difference(const Nfa& first, const Nfa& second,
                                          const Options& options) {
  Verdict verdict = equivalent(first, second, options);
  if (verdict) return std::nullopt;
  return Difference{std::move(verdict.word), verdict.accepted_by_first};
}

}  // namespace powerset
