#include "minimize/partial_dfa.hpp"

#include "system/sharing.hpp"

namespace powerset::detail {

void PartialDfa::set_row(State state, std::span<const Edge> arcs, bool accepting) {
  explored_.push_back(state);
  accepting_.push_back(accepting ? 1 : 0);
  arcs_.append(arcs);
  ends_.push_back(arcs_.size());
}

State PartialDfa::leader_of(State state) {
  while (merged_into_[state] != state)
    state = merged_into_[state] = merged_into_[merged_into_[state]];
  return state;
}

DfaRows PartialDfa::numbered_rows(Team& team) {
  number_plus_one_.resize(merged_into_.size());
  Buffer<State> states;
  const auto number = [&](State state) {
    if (number_plus_one_[state] == 0) {
      states.push_back(state);
      number_plus_one_[state] = static_cast<State>(states.size());
    }
    return number_plus_one_[state] - 1;
  };
  for (const State state : explored_) number(state);
  // Most arcs lead to an explored state that has not been merged.
  for (Edge& arc : arcs_) {
    if (number_plus_one_[arc.target] == 0) number(arc.target = leader_of(arc.target));
  }
  constexpr std::size_t kArcsInPiece = 8192;
  DfaRows rows(classes_, 2 * arcs_.size() >= std::uint64_t{classes_} * explored(), team.size());
  rows.resize(states.size());
  fault_in(team, rows);
  const std::size_t piece = 1 + kArcsInPiece * explored() / (1 + arcs_.size());
  team.run_pieces_by_thread(
      states.size(), piece, [&](int thread, std::size_t begin, std::size_t end) {
        Buffer<Edge> row;
        for (auto index = static_cast<State>(begin); index < end; ++index, row.clear()) {
          const bool has_row = index < explored();
          if (has_row) row.append({arcs_.data() + ends_[index], arcs_.data() + ends_[index + 1]});
          for (Edge& arc : row) arc.target = number_plus_one_[arc.target] - 1;
          rows.set_row(index, row, has_row && accepting_[index] != 0, thread);
        }
      });
  for (const State state : states) number_plus_one_[state] = 0;
  return rows;
}

void PartialDfa::minimize(const RefinementEffort& effort,
                          const std::function<void(State, State)>& on_merge) {
  const Buffer<State> first =
      first_equivalent_states(numbered_rows(effort.team), explored(), effort);
  Pacer pacer(effort.governor);
  for (State index = 0; index < explored(); ++index) {
    if (first[index] == index) continue;
    merged_into_[explored_[index]] = explored_[first[index]];
    on_merge(explored_[first[index]], explored_[index]);
    pacer.step();
  }
  // The rows that stay move down in place.
  State kept = 0;
  for (std::size_t index = 0, begin = 0, end = 0; index < explored(); ++index, begin = end) {
    end = ends_[index + 1];
    if (first[index] != index) continue;
    explored_[kept] = explored_[index];
    accepting_[kept] = accepting_[index];
    if (ends_[kept] != begin)
      std::copy(arcs_.data() + begin, arcs_.data() + end, arcs_.data() + ends_[kept]);
    ends_[kept + 1] = ends_[kept] + (end - begin);
    ++kept;
  }
  explored_.resize(kept);
  accepting_.resize(kept);
  ends_.resize(std::size_t{kept} + 1);
  arcs_.resize(ends_[kept]);
}

// The start was explored first, and the first of equivalent states is the one that stays.
RawDfa PartialDfa::finish(Team& team) {
  RawDfa dfa{SymbolClasses::singletons(classes_), numbered_rows(team)};
  assert(dfa.rows.size() == explored() && explored_[0] == 0);
  return dfa;
}

}  // namespace powerset::detail
