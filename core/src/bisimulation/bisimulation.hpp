// Forward bisimulation: states that agree on being final, and whose edges lead to the same groups.
// It takes ε for a symbol like any other.
#pragma once

#include "bisimulation/quotient.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// The groups are numbered by their first states.
StateMap bisimilar_states(const Graph& graph, Team& team, Governor& governor);
// The same against the edges, with initial states in the place of final ones.
StateMap backward_bisimilar_states(const Graph& graph, Team& team, Governor& governor);

}  // namespace powerset::detail
