// A dense row in 3 bytes a target: the low 16 bits of all targets, and then their next 8 bits.
// Two plain arrays let the compiler use vectors. Targets are stored plus one, so kNoState is 0.
#pragma once

#include <cstddef>
#include <cstdint>

#include "powerset/automata.hpp"

namespace powerset::detail {

inline constexpr State kMostNarrowStates = (1 << 24) - 1;

using LowBits [[gnu::may_alias]] = std::uint16_t;

constexpr Symbol narrow_row_words(Symbol cells) { return cells - cells / 4; }

inline State narrow_cell(const State* row, std::size_t cells, std::size_t cell) {
  const auto* low = reinterpret_cast<const LowBits*>(row);
  const auto* high = reinterpret_cast<const std::uint8_t*>(low + cells);
  return (low[cell] | State{high[cell]} << 16) - 1;
}

inline void read_narrow_row(const State* row, std::size_t cells, State* __restrict targets) {
  for (std::size_t cell = 0; cell < cells; ++cell) targets[cell] = narrow_cell(row, cells, cell);
}

template <class TargetOf>
void write_narrow_row(State* __restrict row, std::size_t cells, TargetOf target_of) {
  auto* low = reinterpret_cast<LowBits*>(row);
  auto* high = reinterpret_cast<std::uint8_t*>(low + cells);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const State stored = target_of(cell) + 1;
    low[cell] = static_cast<std::uint16_t>(stored);
    high[cell] = static_cast<std::uint8_t>(stored >> 16);
  }
}

}  // namespace powerset::detail
