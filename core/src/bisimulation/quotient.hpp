// Makes a graph smaller by merging and dropping states.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

// The new state of each old one, or kNoState for one that goes.
struct StateMap {
  Buffer<State> image;
  State size = 0;
};

// A new state has the edges and outputs of all its old ones, and is initial or final if one of them
// is.
Graph quotient(const Graph& graph, const StateMap& map);
Graph quotient(const Graph& graph, const StateMap& map, Team& team);

// Keeps the states that lie on a path from an initial state to a final one, in their order.
StateMap useful_states(const Graph& graph);
StateMap useful_states(const Graph& graph, Team& team);

}  // namespace powerset::detail
