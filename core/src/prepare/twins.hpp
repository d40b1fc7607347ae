// Merges states that are in exactly the same subsets, which leaves the DFA unchanged.
//
// States are twins if they are backward bisimilar: the same symbols enter them, from twins. In a
// search automaton this turns the thousands of chains that every subset drags along into one trie,
// of which a subset holds a handful of nodes.
#pragma once

#include <optional>

#include "automata/graph.hpp"

namespace powerset::detail {

// In one quick pass, those that have a single incoming edge each. It drops unreachable states.
// Nothing if there are no such twins.
std::optional<Graph> merge_twins(const Graph& graph);

// Those on and behind loops and joins too, as in .*ab|.*ac. Nothing if there are none.
std::optional<Graph> merge_looping_twins(const Graph& graph, Team& team, Governor& governor);

}  // namespace powerset::detail
