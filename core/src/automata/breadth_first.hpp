// Numbers states in the order in which they are first named. The order is also the search's queue.
#pragma once

#include "powerset/automata.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

class BreadthFirstNumbering {
 public:
  BreadthFirstNumbering(State bound, State start)
      : memory_(2 * std::size_t{bound} + 1),
        number_plus_one_(memory_.data()),
        queue_(memory_.data() + bound) {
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
  void prefetch(State state) const { prefetch_line(&number_plus_one_[state]); }

  [[nodiscard]] State size() const { return static_cast<State>(size_); }
  // The state that has this number.
  State operator[](State number) const { return queue_[number]; }

 private:
  Buffer<State> memory_;  // of both arrays
  State* number_plus_one_;
  State* queue_;
  std::size_t size_ = 0;
};

}  // namespace powerset::detail
