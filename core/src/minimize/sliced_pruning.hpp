// Prunes hundreds of bit sets at once. As slices, a state that simulates another takes that one out
// of all of them in one vector step.
#pragma once

#include "reduce/reductions.hpp"

namespace powerset::detail {

// Takes 1 to sliced_width() keys, and returns how many of them have changed.
std::size_t prune_sliced(const OrderedGraph& ordered, Word* keys, std::size_t count,
                         Buffer<Word>& scratch);

}  // namespace powerset::detail
