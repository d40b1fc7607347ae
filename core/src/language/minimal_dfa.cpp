#include "language/minimal_dfa.hpp"

#include "language/hopcroft.hpp"

namespace powerset::detail {
namespace {

// The first states meet their blocks in canonical order, since all states are in it.
DfaRows quotient_rows(const DfaRows& rows, Buffer<State> numbers, Team& team) {
  DfaRows result(rows.classes(), rows.dense());
  if (numbers[0] == kNoState) {
    result.append({}, false);
    return result;
  }
  Buffer<State> firsts;
  for (State state = 0; state < rows.size(); ++state) {
    if (numbers[state] == state) {
      numbers[state] = static_cast<State>(firsts.size());
      firsts.push_back(state);
    } else if (numbers[state] != kNoState) {
      numbers[state] = numbers[numbers[state]];
    }
  }
  result.resize(firsts.size());
  Team alone(1);  // sparse rows have one writer
  (rows.dense() ? team : alone)
      .run_pieces(firsts.size(), rows_per_piece(rows), [&](std::size_t begin, std::size_t end) {
        Buffer<Edge> arcs;
        for (auto state = static_cast<State>(begin); state < end; ++state) {
          arcs.clear();
          rows.for_each_arc(firsts[state], [&](Symbol symbol_class, State target) {
            if (numbers[target] != kNoState) arcs.push_back({symbol_class, numbers[target]});
          });
          result.set_row(state, arcs, rows.accepting(firsts[state]));
        }
      });
  return result;
}

}  // namespace

Buffer<State> first_equivalent_states(const DfaRows& rows, State explored,
                                      const RefinementEffort& effort) {
  AlikeStates alike = alike_by_passes(rows, explored, effort.tuning, effort.team, effort.governor);
  if (alike.is_exact) {
    ++effort.counts.finished_by_passes;
    return std::move(alike.first);
  }
  effort.counts.finished_by_splitting += alike.first.empty() ? 0 : 1;
  return first_equivalents_by_splitting(rows, explored, alike.first, effort.governor);
}

DfaRows minimal_rows(const DfaRows& rows, const RefinementEffort& effort) {
  return quotient_rows(rows, first_equivalent_states(rows, rows.size(), effort), effort.team);
}

Dfa minimize_by_refinement(const Dfa& dfa, int threads, Governor& governor) {
  Team team(threads);
  RefinementCounts counts;
  const DfaData& data = dfa.data();
  return canonical_dfa(
      data.alphabet, {data.classes, minimal_rows(data.rows, {{}, counts, team, governor}), 0, true},
      governor, team);
}

}  // namespace powerset::detail
