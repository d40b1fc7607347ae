#include "language/boolean.hpp"

#include "determinize/job.hpp"
#include "language/operands.hpp"
#include "language/pair_numbers.hpp"
#include "powerset/language.hpp"

namespace powerset {

// The reachable pairs of states. An ε-edge moves one side while the other stays.
Nfa detail::intersect_under(const Nfa& first, const Nfa& second, Governor& governor) {
  const Graph& left = first.graph();
  const Graph& right = second.graph();
  PairNumbers pairs(governor);
  Graph product(left.symbols);
  for (const State in_left : left.initial) {
    for (const State in_right : right.initial)
      product.initial.push_back(pairs.number(in_left, in_right));
  }
  while (product.size() < pairs.size()) {
    const auto [in_left, in_right] = pairs[product.size()];
    for (const Edge edge : left.symbol_row(in_left)) {
      for (const Edge other : right.row_on(in_right, edge.symbol)) {
        product.edges.push_back({edge.symbol, pairs.number(edge.target, other.target)});
      }
    }
    for (const Edge edge : left.epsilon_row(in_left))
      product.edges.push_back({kEpsilon, pairs.number(edge.target, in_right)});
    for (const Edge edge : right.epsilon_row(in_right))
      product.edges.push_back({kEpsilon, pairs.number(in_left, edge.target)});
    product.close_row(left.is_final(in_left) && right.is_final(in_right));
  }
  return make_nfa(first.alphabet(), std::move(product));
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

Nfa intersect(const Nfa& first, const Nfa& second, const Options& options) {
  return detail::combined(detail::intersect_under, first, second, options);
}

Dfa complement(const Nfa& nfa, const Options& options) {
  detail::Governor governor(options);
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
