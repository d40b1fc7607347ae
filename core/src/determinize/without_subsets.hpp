// The DFAs that need no subset construction.
#pragma once

#include <optional>

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// The graph is deterministic, or has no initial state, or has no edge on a symbol. The result is
// its reachable part in canonical order.
DfaRows rows_without_subsets(const Graph& graph, Governor& governor);

// The same in one pass, for a graph that nothing is known about yet. Nothing if the reachable part
// is not deterministic, or grouping the symbols could pay. It leaves the states uncounted.
std::optional<DfaRows> copy_if_deterministic(const Graph& graph, Governor& governor);

}  // namespace powerset::detail
