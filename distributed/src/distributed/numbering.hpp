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

// Rank after rank. That takes no messages, but is not the canonical order.
PlacedRows numbered_by_rank(World& world, DfaPart part);

// In canonical order, with the work shared between the ranks.
PlacedRows numbered_breadth_first(World& world, const DfaPart& part, detail::Governor& governor);

}  // namespace powerset::distributed
