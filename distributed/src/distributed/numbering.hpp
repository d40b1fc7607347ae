// Gives the states of all ranks their numbers in one DFA. All ranks call each of these together.
#pragma once

#include "distributed/dfa_part.hpp"
#include "distributed/world.hpp"
#include "system/governor.hpp"

namespace powerset::distributed {

// One rank's rows, whose targets are numbers of the whole DFA.
struct PlacedRows {
  detail::DfaRows rows;
  std::vector<detail::IdRange> places;  // the numbers of its rows, stretch after stretch
  State start = 0;
  State numbers = 0;  // of all ranks, unused ones included
};

// A row travels as edges: this one, and then its arcs.
inline Edge packed_head(State number, std::size_t degree, bool accepts) {
  return {static_cast<Symbol>(2 * degree) + (accepts ? 1 : 0), number};
}
// Each becomes the row of its number plus `shift`.
void unpack_rows(std::span<const Edge> packed, detail::DfaRows& rows, State shift = 0);

// Rank after rank. That takes no messages, but is not the canonical order.
PlacedRows numbered_by_rank(World& world, DfaPart part);

// Whether the DFA has many states for each round of the search. Each round of numbering it takes a
// few collective steps.
bool is_wide(const DfaPart& part);
// What this rank's states take once they have new numbers, with the arrays that give them those.
std::uint64_t bytes_to_renumber(const DfaPart& part);

// In canonical order, with the work shared between the ranks. All get as many places.
PlacedRows numbered_breadth_first(World& world, const DfaPart& part, detail::Governor& governor);

}  // namespace powerset::distributed
