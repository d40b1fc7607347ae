#include "matching/moves.hpp"

#include <algorithm>
#include <bit>

namespace powerset::detail {
namespace {

Word bits_of_columns(Symbol first, Symbol count) {
  return count >= 64 ? ~Word{0} : std::rotl((Word{1} << count) - 1, static_cast<int>(first % 64));
}

Habit going_to(State target, std::span<const Move> moves, Symbol columns) {
  Habit habit{.target = target, .targets = 1};
  Symbol next = 0;
  for (const Move own : moves) {
    if (own.target != target) {
      habit.exceptions |= bits_of_columns(own.first, own.count);
    } else if (own.first >= next) {  // a move out of order is left among the exceptions
      habit.exceptions |= bits_of_columns(next, own.first - next);
      next = own.first + own.count;
    }
  }
  habit.exceptions |= bits_of_columns(next, columns - next);
  return habit;
}

}  // namespace

Habit habit_of(std::span<const Move> moves, Symbol columns) {
  Habit dying;
  for (const Move own : moves) dying.exceptions |= bits_of_columns(own.first, own.count);
  if (moves.empty()) return dying;
  const Habit going = going_to(std::ranges::max(moves, {}, &Move::count).target, moves, columns);
  return count_bits(going.exceptions) < count_bits(dying.exceptions) ? going : dying;
}

}  // namespace powerset::detail
