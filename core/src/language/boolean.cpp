#include "language/boolean.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "language/product.hpp"
#include "prepare/twins.hpp"

namespace powerset {

namespace detail {
namespace {

// A product of no more pairs than this has exactly the reachable ones as its states.
constexpr std::size_t kFewPairs = 1 << 14;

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

}  // namespace powerset
