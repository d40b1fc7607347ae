// A DFA that is still being built, in which states that turn out to be equivalent are merged.
#pragma once

#include <functional>

#include "language/minimal_dfa.hpp"

namespace powerset::detail {

class PartialDfa {
 public:
  explicit PartialDfa(Symbol classes) : classes_(classes) { ends_.push_back(0); }

  // States are numbered as they are added, and have no row at first.
  void add_states_up_to(State count) {
    while (merged_into_.size() < count)
      merged_into_.push_back(static_cast<State>(merged_into_.size()));
  }
  void set_row(State state, std::span<const Edge> arcs, bool accepting);
  // For a state without a row.
  void merge(State state, State into) { merged_into_[state] = into; }
  [[nodiscard]] State explored() const { return static_cast<State>(explored_.size()); }

  // Merges the states that are equivalent whatever the rows still to come are. Tells of each merge.
  void minimize(const RefinementEffort& effort,
                const std::function<void(State kept, State gone)>& on_merge);
  // Once every state has a row or has been merged.
  RawDfa finish(Team& team);

 private:
  State leader_of(State state);
  // The explored states in their order, and then those that their arcs lead to.
  DfaRows numbered_rows(Team& team);

  Symbol classes_;
  Buffer<State> merged_into_;
  // The states that have rows and are not merged, with their rows.
  Buffer<State> explored_;
  Buffer<std::uint8_t> accepting_;
  Buffer<std::size_t> ends_;
  Buffer<Edge> arcs_;
  Buffer<State> number_plus_one_;  // all zero between calls
};

}  // namespace powerset::detail
