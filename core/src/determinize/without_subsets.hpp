// The DFAs that need no subset construction. The caller has to count their states anew.
#pragma once

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"
#include "determinize/route_log.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// It has no initial state, or no edge on a symbol.
inline bool has_one_state_dfa(const Graph& graph) {
  return graph.initial.empty() || graph.symbols == 0;
}

// That holds, or the graph is deterministic. The result is its reachable part in canonical order.
DfaRows rows_without_subsets(const Graph& graph, Governor& governor);

// The same in one pass, for a graph that nothing is known about yet.
Attempt<DfaRows> copy_if_deterministic(const Graph& graph, Governor& governor);

}  // namespace powerset::detail
