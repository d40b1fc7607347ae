// Steps that many passes over large arrays have in common.
#pragma once

#include <numeric>

#include "system/buffer.hpp"
#include "system/team.hpp"

namespace powerset::detail {

void fault_in_pages(Team& team, const std::vector<void*>& huge_pages);

// Before threads fill fresh buffers. Several that met at one huge page would each clear a copy.
template <class... Buffers>
void fault_in(Team& team, Buffers&... buffers) {
  if (team.size() == 1) return;
  std::vector<void*> pages;
  (buffers.list_fresh_pages(0, buffers.size(), 1, pages), ...);
  fault_in_pages(team, pages);
}

// The same for the room that a standard vector or string has reserved, which so also gets huge
// pages.
void fault_in_room(Team& team, void* room, std::size_t bytes);

// Before large memory is freed. A few threads hand its pages back, which loses their contents. Each
// call to the system interrupts every core, so more would gain nothing.
template <class Release>
void release_together(Team& team, std::size_t bytes, Release release) {
  constexpr std::size_t kFewestBytesEach = 16 << 20;
  const std::size_t pieces =
      std::min<std::size_t>({8, static_cast<std::size_t>(team.size()), bytes / kFewestBytesEach});
  if (pieces < 2 || !team.has_opened()) return;
  team.run_each(pieces, [&](std::size_t piece) {
    release(bytes / pieces * piece, bytes / pieces * (piece + 1));
  });
}

// Has count(begin, end) count something in each piece of [0, size). Returns the sum before each
// piece, and then the whole.
template <class Count>
std::vector<std::uint64_t> sums_before_pieces(Team& team, std::size_t size, std::size_t piece,
                                              Count count) {
  std::vector<std::uint64_t> sums(1 + (size + piece - 1) / piece);
  team.run_pieces(size, piece, [&](std::size_t begin, std::size_t end) {
    sums[1 + begin / piece] = count(begin, end);
  });
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

// The size of a team for a step that takes no options: the current governor's threads, but no more
// than there are cores or shares of the work. It is 1 without a governor.
int threads_for(std::uint64_t shares);

}  // namespace powerset::detail
