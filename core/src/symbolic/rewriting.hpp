// The operations that only add or drop states and edges, on diagrams.
#pragma once

#include "bisimulation/quotient.hpp"
#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

Diagram concatenated(const Diagram& first, const Diagram& second);
Diagram starred(const Diagram& diagram);

// These two keep the states' numbers. A sink comes last, and only if one is needed.
Diagram backwards(const Diagram& diagram);
Diagram with_sink(const Diagram& diagram);

// As for a graph.
StateMap useful_states(const Diagram& diagram);
// The map must merge no states.
Diagram restricted(const Diagram& diagram, const StateMap& map);

}  // namespace powerset::detail::symbolic
