// A graph as a straight-line program on bit slices.
//
// A slice holds one NFA state's membership in hundreds of subsets, one bit for each. Following an
// edge in all those subsets at once is then a single vector OR, and so is following an ε-edge.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "automata/graph.hpp"
#include "prepare/survey.hpp"

namespace powerset::detail {

// The 64 slices of one key word form a plane. A spare slice follows each plane, or all planes
// would compete for the same cache sets.
inline constexpr std::uint32_t kPlaneSlices = 65;

struct SliceProgram {
  // slices[to] |= slices[from]
  struct Step {
    std::uint32_t from;
    std::uint32_t to;
  };

  // `bit_of` numbers the states with the entries first.
  SliceProgram(const Graph& graph, const Survey& survey, std::span<const State> bit_of,
               State entries);

  std::uint32_t key_words;
  std::uint32_t first_unkeyed;           // the slice after the last entry
  std::uint32_t planes;                  // for all states, entries or not
  bool closes_successors;                // Survey::epsilon_reaches_entries
  std::vector<Step> closure;             // ordered so that one pass is enough
  std::vector<std::vector<Step>> moves;  // for each symbol
  std::vector<std::uint32_t> finals;
};

}  // namespace powerset::detail
