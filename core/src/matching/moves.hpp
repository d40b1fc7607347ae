// The edges of one state as a matcher keeps them, and a summary that answers most steps.
#pragma once

#include <span>

#include "automata/graph.hpp"

namespace powerset::detail {

// An edge on some consecutive columns. So a dot is one or two, and a state fits a cache line.
struct Move {
  auto operator<=>(const Move&) const = default;

  [[nodiscard]] bool is_on(Symbol column) const { return column - first < count; }

  Symbol first;
  Symbol count;
  State target;
};

// On most columns a state goes nowhere, or only along its dot. There its moves need not be read.
struct Habit {
  [[nodiscard]] bool holds_on(Symbol column) const { return (exceptions & bit_mask(column)) == 0; }

  Word exceptions = 0;  // columns, modulo 64
  State target = 0;
  std::uint32_t targets = 0;  // 0 or 1, so that a step can add it without a branch
};

// It speaks of the columns below `columns` alone.
Habit habit_of(std::span<const Move> moves, Symbol columns);

}  // namespace powerset::detail
