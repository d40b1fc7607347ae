// What a simulation says about the order of states.
//
// A counted repeat gives a long chain, in which each state simulates all later ones. So each leader
// has a deputy: a leader below it that has much of its row. A step that follows the deputy need
// only visit the rest of the row.
#pragma once

#include <vector>

#include "reduce/bit_matrix.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::detail {

class Ranking {
 public:
  // Each of the `size` rows of `below` has the states that its own state simulates.
  Ranking(const BitMatrix& below, State size, Team& team, Governor& governor);

  // The first of the states that simulate it, and that it simulates. That one is a leader.
  [[nodiscard]] State leader_of(State state) const { return leaders_[state]; }
  // kNoState if the leader has none.
  [[nodiscard]] State deputy_of(State leader) const { return deputies_[leader]; }

  // Visits the deputy, and the other leaders that lie below this one and not below the deputy.
  template <class Visit>
  void for_each_beside_deputy(State leader, Pacer& pacer, Visit visit) const {
    for_each_bit(telling_words(leader), words_for(below_.words()), [&](State word) {
      for (Word left = beside_deputy(leader, word); left != 0; left &= left - 1)
        visit(static_cast<State>(64 * word + std::countr_zero(left)));
      pacer.step(8);
    });
  }

  // Each leader comes before those that it simulates, and close to them. Their bits then share
  // few words.
  [[nodiscard]] std::vector<State> leaders_in_order() const;

 private:
  // These take the part from `begin` to `end` of states that stand by descending counts.
  void find_leaders(std::span<const State> ranked, std::size_t begin, std::size_t end);
  void find_deputies(std::span<const State> ranked_leaders, std::size_t begin, std::size_t end);

  [[nodiscard]] Word beside_deputy(State leader, std::size_t word) const {
    const State deputy = deputies_[leader];
    Word bits = below_.row(leader)[word] & is_leader_[word];
    if (deputy != kNoState)
      bits = (bits & ~below_.row(deputy)[word]) | (word == deputy / 64 ? bit_mask(deputy) : 0);
    return word == leader / 64 ? bits & ~bit_mask(leader) : bits;
  }
  [[nodiscard]] const Word* telling_words(State leader) const {
    return telling_words_.data() + leader * words_for(below_.words());
  }

  const BitMatrix& below_;
  Governor& governor_;
  std::vector<State> counts_;  // of each row's bits
  std::vector<State> leaders_;
  std::vector<State> deputies_;
  Buffer<Word> is_leader_;
  Buffer<Word>
      telling_words_;  // for each leader, a bit for each word with states beside its deputy
};

}  // namespace powerset::detail
