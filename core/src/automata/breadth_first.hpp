// Numbers states in the order in which they are first named. The order is also the search's queue.
#pragma once

#include <array>

#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

class BreadthFirstNumbering {
 public:
  // A look so far ahead in the queue finds some state, if not one that waits.
  static constexpr State kReadablePastEnd = 96;

  BreadthFirstNumbering(State bound, State start)
      : memory_(2 * std::size_t{bound} + 2 + kReadablePastEnd),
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
  // Replaces each state by its number, and leaves kNoState. It reads many numbers before it gives
  // any, so that their cache misses overlap.
  void number_all(std::span<State> states) {
    for (std::size_t first = 0; first < states.size(); first += kPart)
      number_part(states.subspan(first, std::min(kPart, states.size() - first)));
  }
  void prefetch(State state) const { prefetch_line(&number_plus_one_[state]); }

  [[nodiscard]] State size() const { return static_cast<State>(size_); }
  // The state that has this number.
  State operator[](std::size_t number) const { return queue_[number]; }
  [[nodiscard]] std::span<const State> states(State first, State last) const {
    return {queue_ + first, queue_ + last};
  }

 private:
  static constexpr std::size_t kPart = 256;

  void number_part(std::span<State> part) {
    std::array<State, kPart> old;  // NOLINT(*-member-init): written before it is read
    std::array<std::uint8_t, kPart + 64> is_unknown;  // NOLINT(*-member-init): likewise
    std::ranges::copy(part, old.begin());
    const State* from_no_state = number_plus_one_ - 1;
#pragma GCC unroll 4
    for (State& state : part) state = from_no_state[State{state + 1}] - 1;
    for (std::size_t index = 0; index < part.size(); ++index)
      is_unknown[index] = (part[index] == kNoState ? 1 : 0) & (old[index] != kNoState ? 1 : 0);
    std::fill_n(&is_unknown[part.size()], 64, 0);
    for (std::size_t first = 0; first < part.size(); first += 64) {
      for (Word left = bits_of_flags(&is_unknown[first]); left != 0; left &= left - 1) {
        const std::size_t index = first + std::countr_zero(left);
        State& known = number_plus_one_[old[index]];
        if (known == 0) [[likely]] {
          queue_[size_++] = old[index];
          known = size();
        }
        part[index] = known - 1;
      }
    }
  }

  Buffer<State> memory_;  // a zero for kNoState, and then both arrays
  State* number_plus_one_;
  State* queue_;
  std::size_t size_ = 0;
};

}  // namespace powerset::detail
