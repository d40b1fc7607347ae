// Builds a graph on all threads. Each makes a small graph of some consecutive states, whose edges
// lead to states of the whole, and those are then joined.
#pragma once

#include <functional>

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// For a pass over so many states and edges. It is all the states where threads would not gain.
State states_in_piece(const Team& team, State states, std::uint64_t edges);

// `add_rows` closes a row for each state from `begin` to `end`. Only a single piece may have
// outputs.
Graph graph_in_pieces(Team& team, Symbol symbols, State states, State in_piece,
                      const std::function<void(State begin, State end, Graph& piece)>& add_rows);

// It has no initial states. A sparse row may have several arcs on a symbol, in any order.
Graph graph_of_rows(const DfaRows& rows, Team& team);

}  // namespace powerset::detail
