#include "language/minimal_dfa.hpp"

#include "language/hopcroft.hpp"
#include "system/sharing.hpp"

namespace powerset::detail {
namespace {

// The first states meet their blocks in canonical order, since all states are in it.
DfaRows quotient_rows(const DfaRows& rows, const Buffer<State>& first_of, Team& team) {
  constexpr std::size_t kPiece = 1 << 15;
  DfaRows result(rows.classes(), rows.dense(), team.size());
  if (first_of[0] == kNoState) {
    result.append({}, false);
    return result;
  }
  const auto before =
      sums_before_pieces(team, rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
        std::uint64_t count = 0;
        for (std::size_t state = begin; state < end; ++state)
          count += first_of[state] == state ? 1 : 0;
        return count;
      });
  Buffer<State> firsts(before.back());
  Buffer<State> numbers(rows.size());
  fault_in(team, firsts, numbers);
  team.run_pieces(rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
    auto number = static_cast<State>(before[begin / kPiece]);
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      if (first_of[state] == state) firsts[numbers[state] = number++] = state;
    }
  });
  team.run_pieces(rows.size(), kPiece, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      const State first = first_of[state];
      if (first != state) numbers[state] = first == kNoState ? kNoState : numbers[first];
    }
  });
  result.resize(firsts.size());
  fault_in(team, result);
  team.run_pieces_by_thread(
      firsts.size(), rows_per_piece(rows), [&](int thread, std::size_t begin, std::size_t end) {
        Buffer<Edge> arcs;
        for (auto state = static_cast<State>(begin); state < end; ++state) {
          arcs.clear();
          rows.for_each_arc(firsts[state], [&](Symbol symbol_class, State target) {
            if (numbers[target] != kNoState) arcs.push_back({symbol_class, numbers[target]});
          });
          result.set_row(state, arcs, rows.accepting(firsts[state]), thread);
        }
      });
  result.outputs() = outputs_of_states(rows.outputs(), firsts, team);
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
