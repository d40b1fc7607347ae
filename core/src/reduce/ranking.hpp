// What a simulation says about the order of states.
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

  // Each leader comes before those that it simulates, and close to them. Their bits then share
  // few words.
  [[nodiscard]] std::vector<State> leaders_in_order() const;

 private:
  template <class Visit>
  void for_each_lower_leader(State upper, Pacer& pacer, Visit visit) const;

  const BitMatrix& below_;
  Governor& governor_;
  std::vector<State> counts_;  // of each row's bits
  std::vector<State> leaders_;
};

}  // namespace powerset::detail
