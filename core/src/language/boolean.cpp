#include "language/boolean.hpp"

#include "determinize/job.hpp"
#include "language/alignment.hpp"
#include "language/numeration.hpp"
#include "language/operands.hpp"
#include "language/product.hpp"
#include "language/track_product.hpp"
#include "powerset/language.hpp"
#include "prepare/twins.hpp"
#include "symbolic/calls.hpp"

namespace powerset {

namespace detail {
namespace {

struct SecondGraph {
  [[nodiscard]] std::span<const State> initial() const { return graph.initial; }
  [[nodiscard]] bool accepts(State state) const { return graph.is_final(state); }
  template <class Visit>
  void for_each_next(State state, Symbol symbol, Visit visit) const {
    for (const Edge edge : graph.row_on(state, symbol)) visit(edge.target);
  }

  const Graph& graph;
};

}  // namespace
}  // namespace detail

// Twins are met together, so each of one side would be paired with each of the other.
Nfa detail::intersect_under(const Nfa& first, const Nfa& second, Governor& governor) {
  const Graph& left = first.graph();
  const Graph& right = second.graph();
  if (auto product = reachable_pairs(left, SecondGraph{right}, governor,
                                     kFewPairs + left.size() + right.size()))
    return make_nfa(first.alphabet(), std::move(*product));
  const auto merged_left = merge_looping_twins(left, governor);
  const auto merged_right = merge_looping_twins(right, governor);
  return make_nfa(first.alphabet(),
                  reachable_pairs(merged_left ? *merged_left : left,
                                  SecondGraph{merged_right ? *merged_right : right}, governor)
                      .value_or(Graph()));
}

Dfa detail::complement_under(const Nfa& nfa, const Options& options, Governor& governor) {
  Team team(team_size(options));
  const Dfa total = with_sink(determinize_under(nfa, options, governor),
                              nfa.initial_states().empty(), governor, team);
  const DfaRows& rows = total.data().rows;
  RawDfa flipped{total.data().classes, DfaRows(rows.classes(), true), 0, true};
  std::vector<Edge> arcs;
  Pacer pacer(governor);
  for (State state = 0; state < rows.size(); ++state) {
    arcs.clear();
    rows.for_each_arc(
        state, [&](Symbol symbol_class, State target) { arcs.push_back({symbol_class, target}); });
    flipped.rows.append(arcs, !rows.accepting(state));
    pacer.step(arcs.size());
  }
  return canonical_dfa(nfa.alphabet(), std::move(flipped), governor, team);
}

namespace {

// A prover's NFA has a subset DFA that is far larger than its minimal one.
Dfa complement_on_tracks(const Nfa& nfa, Options options, detail::Governor& governor) {
  options.complete = false;
  const Nfa small = detail::is_deterministic(nfa) ? nfa : minimize(nfa, "auto", options).to_nfa();
  Dfa others = complement_under(small, options, governor);
  if (!detail::has_invalid_words(nfa.alphabet())) return others;
  return determinize_under(detail::only_valid(others.to_nfa()), options, governor);
}

}  // namespace

Nfa intersect(const Nfa& first, const Nfa& second, const Options& options) {
  for (const Nfa& operand : {first, second}) detail::refuse_outputs(operand, "intersect");
  if (detail::symbolic::is_involved(first, second, options))
    return connect(detail::symbolic::Connective::kBoth, first, second, options);
  if (detail::both_have_tracks(first, second) &&
      (!first.alphabet().track_names().empty() ||
       (detail::is_deterministic(first) && detail::is_deterministic(second))))
    return detail::intersection_on_tracks(first, second, options);
  return detail::combined(detail::intersect_under, first, second, options);
}

Dfa complement(const Nfa& nfa, const Options& options) {
  detail::refuse_outputs(nfa, "complement");
  if (detail::symbolic::is_involved(nfa, options))
    return detail::symbolic::build_dfa(nfa, options, {detail::symbolic::Goal::kComplement});
  detail::Governor governor(options);
  if (!detail::ranged(nfa).alphabet().tracks().empty())
    return complement_on_tracks(nfa, options, governor);
  const auto over_everything = [](const Nfa& widest, const Options& later) {
    const Alphabet everything({range_name(detail::kAllCharacters), std::string(kIdentitySymbol)},
                              "");
    detail::Governor own(later);
    return complement_under(extend_alphabet(widest, everything), later, own).to_nfa();
  };
  const Dfa dfa = complement_under(nfa, options, governor);
  return detail::with_open_form(
      dfa, open_form_after(over_everything, detail::Effect::kAddsCharacters, nfa, options));
}

}  // namespace powerset
