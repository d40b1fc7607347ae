#include "language/boolean.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/job.hpp"
#include "language/product.hpp"
#include "language/track_product.hpp"
#include "prepare/twins.hpp"
#include "system/sharing.hpp"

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
  static void prepare(std::span<const Word> /*pairs*/, Team& /*team*/) {}

  const Graph& graph;
};

}  // namespace
}  // namespace detail

// Twins are met together, so each of one side would be paired with each of the other. They are
// merged once the pairs outnumber the states. A DFA has none.
Nfa detail::intersect_under(const Nfa& first, const Nfa& second, const Options& options,
                            Governor& governor) {
  const Graph& left = first.graph();
  const Graph& right = second.graph();
  auto product = reachable_pairs(left, SecondGraph{right}, governor, kFewPairs);
  if (!product && is_deterministic(first) && is_deterministic(second))
    return shared_product(first.alphabet(), left, SecondGraph{right}, options);
  if (!product) {
    product =
        reachable_pairs(left, SecondGraph{right}, governor, kFewPairs + left.size() + right.size());
  }
  if (product) return make_nfa(first.alphabet(), std::move(*product));
  Team team(team_size(options));
  const auto merged_left = merge_looping_twins(left, team, governor);
  const auto merged_right = merge_looping_twins(right, team, governor);
  return shared_product(first.alphabet(), merged_left ? *merged_left : left,
                        SecondGraph{merged_right ? *merged_right : right}, options);
}

Dfa detail::complement_under(const Nfa& nfa, const Options& options, Governor& governor) {
  Team team(team_size(options));
  const Dfa total = with_sink(determinize_under(nfa, options, governor),
                              nfa.initial_states().empty(), governor, team);
  const DfaRows& rows = total.data().rows;
  RawDfa flipped{total.data().classes, DfaRows(rows.classes(), true), 0, true};
  flipped.rows.resize(rows.size());
  fault_in(team, flipped.rows);
  team.run_pieces(rows.size(), rows_per_piece(rows), [&](std::size_t begin, std::size_t end) {
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      State* row = flipped.rows.dense_row(state);
      std::fill_n(row, rows.classes(), kNoState);
      rows.for_each_arc(state, [&](Symbol own, State target) { row[own] = target; });
      *flipped.rows.accepting_from(state) = rows.accepting(state) ? 0 : 1;
    }
  });
  return canonical_dfa(nfa.alphabet(), std::move(flipped), governor, team);
}

}  // namespace powerset
