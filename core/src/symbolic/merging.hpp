// Reduces the diagrams of a DFA, and merges its equivalent states, on all threads. What is merged
// away stays in the arrays, where nothing leads to it. Both functions return the start's leaf.
#pragma once

#include "symbolic/levelled.hpp"
#include "system/bits.hpp"

namespace powerset::detail::symbolic {

Ref merge_equal_nodes(Levelled& dfa, Team& team);

// Moore's rounds run on hashes, and their result is then checked exactly. If two hashes have
// collided, the DFA is spoiled and nothing is returned. The start of an empty language is nowhere.
std::optional<Ref> merge_equivalent_states(Levelled& dfa, Word seed, Word hash_mask, Team& team);

}  // namespace powerset::detail::symbolic
