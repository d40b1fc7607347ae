// Renumbers states so that those which are entered on the same symbol become neighbours.
//
// In the automaton of a pattern, most states are entered on one symbol alone. The members of each
// subset then lie close together.
#pragma once

#include <optional>

#include "automata/graph.hpp"

namespace powerset::detail {

// The graph has no ε-edges. Nothing if most edges lead to states that several symbols enter.
std::optional<Graph> with_states_grouped_by_symbol(const Graph& graph);

}  // namespace powerset::detail
