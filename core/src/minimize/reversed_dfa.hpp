// The subset DFA of a DFA's reversal, where the subsets are few, dense and very wide.
//
// Bit q of a subset's successor on a is bit δ(q, a) of the subset. So with many subsets sliced into
// a few words for each state, one gather a symbol expands them all. The states are cut into tiles,
// which the threads share. A subset's key lists the numbers of its pieces, one for each tile.
#pragma once

#include <optional>

#include "minimize/effort.hpp"

namespace powerset::detail {

// The DFA starts at state 0, and the result is in canonical order. Nothing if the DFA is small, or
// once the subsets are more than `most_subsets`, or so sparse that lists would be faster.
std::optional<DfaRows> subsets_of_reversal(const DfaRows& dfa, State most_subsets,
                                           const Effort& effort);

}  // namespace powerset::detail
