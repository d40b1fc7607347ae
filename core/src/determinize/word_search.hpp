// The direct search for a graph so small that a subset is one machine word, and so is a set of
// symbols. It needs no survey, and gives up by the same rules.
#pragma once

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"
#include "determinize/route_log.hpp"

namespace powerset::detail {

inline constexpr Declined kOutgrowsNfa{"the DFA outgrows the NFA"};
inline constexpr Declined kSubsetsTooLarge{"the subsets are too large"};

inline bool fits_words(const Graph& graph) {
  return graph.size() <= 64 && graph.symbols <= 64 && graph.symbols > 0 && !graph.initial.empty();
}

// In canonical order. The caller has to count the states.
Attempt<DfaRows> search_in_words(const Graph& graph, Word hash_mask);

}  // namespace powerset::detail
