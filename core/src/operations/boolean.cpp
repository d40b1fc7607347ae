// Intersection, difference and complement.
#include "language/boolean.hpp"
#include "language/numeration.hpp"
#include "language/track_product.hpp"
#include "minimize/minimize.hpp"
#include "operations/row.hpp"
#include "symbolic/combine.hpp"
#include "symbolic/determinizing.hpp"

namespace powerset {
namespace detail {
namespace {

Result in_both(const Nfa& first, const Nfa& second, const Call& call) {
  return {intersect_under(first, second, call.options, call.governor)};
}

// Products keep no budget: over minterms they would have more edges, and no fewer states.
Result in_both_diagrams(const Diagram& first, const Diagram& second, const Call& /*call*/,
                        Budget& /*budget*/) {
  return {nfa_of(product(first, second))};
}

std::optional<Nfa> in_both_on_tracks(const Nfa& first, const Nfa& second, const Call& call) {
  if (first.alphabet().track_names().empty() &&
      !(is_deterministic(first) && is_deterministic(second)))
    return std::nullopt;
  return intersection_on_tracks(first, second, call.options);
}

Result other_words(const Nfa& nfa, const Nfa& /*same*/, const Call& call) {
  if (nfa.alphabet().tracks().empty()) return {complement_under(nfa, call.options, call.governor)};
  // A prover's NFA has a subset DFA that is far larger than its minimal one.
  const Dfa others = complement_under(is_deterministic(nfa) ? nfa : minimal_nfa(nfa, call.options),
                                      call.options, call.governor);
  if (!has_invalid_words(nfa.alphabet())) return {others};
  return {determinize_under(only_valid(others.to_nfa()), call.options, call.governor)};
}

Diagram complement_of(const Diagram& nfa, const Call& call, Budget& budget) {
  Diagram dfa = determinize_diagram(nfa, {call.options, {}, budget, call.statistics, false, true});
  std::ranges::transform(dfa.finals, dfa.finals.begin(), std::logical_not());
  return dfa;
}

Result other_words_of_diagram(const Diagram& nfa, const Diagram& /*same*/, const Call& call,
                              Budget& budget) {
  return {dfa_of(complement_of(nfa, call, budget))};
}

Result only_in_first(const Nfa& first, const Nfa& second, const Call& call) {
  return {difference_under(first, second, call.options)};
}

Result only_in_first_diagram(const Diagram& first, const Diagram& second, const Call& call,
                             Budget& budget) {
  return {nfa_of(product(first, complement_of(second, call, budget)))};
}

}  // namespace

constexpr Row kIntersectRow{
    .about = {"intersect", 2, Gives::kNfa, "An NFA for the words of both automata",
              "a.mata b.mata -o both.mata"},
    .on_graphs = in_both,
    .on_diagrams = in_both_diagrams,
    .on_tracks = in_both_on_tracks};

constexpr Row kComplementRow{
    .about = {"complement", 1, Gives::kDfa, "A DFA for the other words over the alphabet",
              "'regex:(a|b)*abb' --alphabet ab -o not.mata"},
    .domains = OnDomains::kConfined,
    .on_graphs = other_words,
    .on_diagrams = other_words_of_diagram};

constexpr Row kDifferenceRow{.about = {"difference", 2, Gives::kNfa,
                                       "An NFA for the words that only the first automaton has",
                                       "a.mata b.mata -o only-a.mata"},
                             .domains = OnDomains::kCommon,
                             .on_graphs = only_in_first,
                             .on_diagrams = only_in_first_diagram};

}  // namespace detail

Nfa intersect(const Nfa& first, const Nfa& second, const Options& options) {
  return nfa_by(detail::kIntersectRow, first, second, options);
}

Dfa complement(const Nfa& nfa, const Options& options) {
  return detail::automaton_in<Dfa>(run(detail::kComplementRow, nfa, nfa, options));
}

Nfa difference(const Nfa& first, const Nfa& second, const Options& options) {
  return nfa_by(detail::kDifferenceRow, first, second, options);
}

}  // namespace powerset
