// The direct search for a graph so small that a subset is one machine word, and so is a set of
// symbols. It needs no survey, and gives up by the same rules.
#pragma once

#include <optional>

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"

namespace powerset::detail {

inline bool fits_words(const Graph& graph) {
  return graph.size() <= 64 && graph.symbols <= 64 && graph.symbols > 0 && !graph.initial.empty();
}

// In canonical order. The caller has to count the states.
std::optional<DfaRows> search_in_words(const Graph& graph);

}  // namespace powerset::detail
