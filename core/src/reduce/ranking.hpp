// What a simulation says about the order of states.
//
// A counted repeat gives a long chain, in which each state simulates all later ones. So each leader
// has a deputy: a leader below it that has much of its row. A step that follows the deputy need
// only visit the rest of the row.
#pragma once

#include <vector>

#include "reduce/bit_matrix.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class Ranking {
 public:
  // Each of the `size` rows of `below` has the states that its own state simulates.
  Ranking(const BitMatrix& below, State size, Governor& governor);

  // The first of the states that simulate it, and that it simulates. That one is a leader.
  [[nodiscard]] State leader_of(State state) const { return leaders_[state]; }
  // kNoState if the leader has none.
  [[nodiscard]] State deputy_of(State leader) const { return deputies_[leader]; }

  // Visits the deputy, and the other leaders that lie below this one and not below the deputy.
  template <class Visit>
  void for_each_beside_deputy(State leader, Pacer& pacer, Visit visit) const {
    if (counts_[leader] == 1) return;
    const State deputy = deputies_[leader];
    const Word* row = below_.row(leader);
    const Word* covered = deputy == kNoState ? nullptr : below_.row(deputy);
    for (std::size_t word = 0; word < below_.words(); ++word) {
      Word left = covered == nullptr ? row[word] : row[word] & ~covered[word];
      for (left |= word == deputy / 64 ? bit_mask(deputy) : 0; left != 0; left &= left - 1) {
        const auto lower = static_cast<State>(64 * word + std::countr_zero(left));
        if (leaders_[lower] == lower && lower != leader) visit(lower);
      }
    }
    pacer.step(below_.words() + counts_[leader] - (covered == nullptr ? 0 : counts_[deputy]));
  }

  // Each leader comes before those that it simulates, and close to them. Their bits then share
  // few words.
  [[nodiscard]] std::vector<State> leaders_in_order() const;

 private:
  // Both take states by descending counts.
  void find_leaders(std::span<const State> ranked, Pacer& pacer);
  void find_deputies(std::span<const State> ranked_leaders, Pacer& pacer);

  const BitMatrix& below_;
  Governor& governor_;
  std::vector<State> counts_;  // of each row's bits
  std::vector<State> leaders_;
  std::vector<State> deputies_;
};

}  // namespace powerset::detail
