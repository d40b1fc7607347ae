// Numbers states in the order in which they are first named. The order is also the search's queue.
#pragma once

#include <span>

#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

class BreadthFirstNumbering {
 public:
  // A look so far ahead in the queue finds some state, if not one that waits.
  static constexpr State kReadablePastEnd = 128;

  BreadthFirstNumbering(State bound, State start)
      : memory_(2 * std::size_t{bound} + 2 + kReadablePastEnd),
        marks_(memory_.data() + 1),
        queue_(marks_ + bound) {
    memory_[0] = kNoState + kBias;
    number(start);
  }

  // No branch on whether the state is new: that is a coin toss.
  State number(State state) {
    const State known = marks_[state];
    const State is_new = known == 0 ? 1 : 0;
    queue_[size_] = state;
    marks_[state] = known | ((size() + kBias) & -is_new);
    size_ += is_new;
    return marks_[state] - kBias;
  }
  // Writes each state's number, or kNoState for kNoState. It reads all numbers before it gives any,
  // so that their cache misses overlap.
  void number_all(std::span<const State> states, State* numbers) {
    const State* from_no_state = marks_ - 1;
#pragma GCC unroll 4
    for (std::size_t index = 0; index < states.size(); ++index)
      numbers[index] = from_no_state[State{states[index] + 1}] - kBias;
    for (std::size_t first = 0; first < states.size(); first += 64) {
      const std::span part(numbers + first, std::min<std::size_t>(64, states.size() - first));
      for (Word left = places_of(-kBias, part); left != 0; left &= left - 1) {
        const std::size_t index = first + std::countr_zero(left);
        const State state = states[index];
        if (marks_[state] == 0) [[likely]] {
          marks_[state] = size() + kBias;
          queue_[size_++] = state;
        }
        numbers[index] = marks_[state] - kBias;
      }
    }
  }
  void prefetch(State state) const { prefetch_line(&marks_[state]); }

  [[nodiscard]] State size() const { return static_cast<State>(size_); }
  // The state that has this number.
  State operator[](std::size_t number) const { return queue_[number]; }

 private:
  // A mark is a number plus this, so that neither a number nor kNoState has the mark 0.
  static constexpr State kBias = 2;

  Buffer<State> memory_;  // the mark of kNoState, and then both arrays
  State* marks_;
  State* queue_;
  std::size_t size_ = 0;
};

}  // namespace powerset::detail
