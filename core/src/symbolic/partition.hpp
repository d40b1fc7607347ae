// The minterms of some guards, as one diagram whose leaves number them by their lowest assignments.
//
// Splitting every minterm by every guard takes their product in time. Here the guards' partitions
// are merged in a balanced tree instead, so that only the last few merges are large.
#pragma once

#include "symbolic/diagram.hpp"
#include "system/governed.hpp"

namespace powerset::detail::symbolic {

// Throws TooManyMinterms above `most`. The result has no variables' names, and as its rows the one
// diagram and then nothing, so that it has a state for each minterm.
Diagram partition_by(const Nodes& nodes, std::span<const Ref> guards, std::size_t most);

// For each of the guards, the minterms that it holds on, in their order.
std::vector<Vector<State>> minterms_within(const Diagram& partition, const Nodes& nodes,
                                           std::span<const Ref> guards);

}  // namespace powerset::detail::symbolic
