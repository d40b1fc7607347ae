// Numbers states in the order in which they are first named. The order is also the search's queue.
#pragma once

#include <array>

#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

class BreadthFirstNumbering {
 public:
  BreadthFirstNumbering(State bound, State start)
      : memory_(2 * std::size_t{bound} + 2),
        number_plus_one_(memory_.data() + 1),
        queue_(number_plus_one_ + bound) {
    number(start);
  }

  // No branch on whether the state is new: that is a coin toss.
  State number(State state) {
    const State known = number_plus_one_[state];
    const State is_new = known == 0 ? 1 : 0;
    queue_[size_] = state;
    size_ += is_new;
    return (number_plus_one_[state] = known | (static_cast<State>(size_) & -is_new)) - 1;
  }
  // Replaces each state by its number, and leaves kNoState. It reads 64 numbers before it gives
  // any, so that their cache misses overlap.
  void number_all(std::span<State> states) {
    const State* from_no_state = number_plus_one_ - 1;
    std::array<State, 64> old;  // NOLINT(*-member-init): written before it is read
    for (std::size_t first = 0; first < states.size(); first += old.size()) {
      State* part = states.data() + first;
      Word unknown = 0;
      for (std::size_t index = std::min(old.size(), states.size() - first); index-- > 0;) {
        const State place = (old[index] = part[index]) + 1;
        const State known = from_no_state[place];
        unknown = 2 * unknown + (Word{known == 0} & Word{place != 0});
        part[index] = known - 1;
      }
      for (; unknown != 0; unknown &= unknown - 1) {
        const int index = std::countr_zero(unknown);
        State& known = number_plus_one_[old[index]];
        if (known == 0) [[likely]] {
          queue_[size_++] = old[index];
          known = size();
        }
        part[index] = known - 1;
      }
    }
  }
  void prefetch(State state) const { prefetch_line(&number_plus_one_[state]); }

  [[nodiscard]] State size() const { return static_cast<State>(size_); }
  // The state that has this number.
  State operator[](State number) const { return queue_[number]; }

 private:
  Buffer<State> memory_;  // a zero for kNoState, and then both arrays
  State* number_plus_one_;
  State* queue_;
  std::size_t size_ = 0;
};

}  // namespace powerset::detail
