// Proves that a rule set's minimal DFA is large, without building it.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

// The minimal DFA has at least so many states. It stops once that is more than `enough`, or when it
// finds few more. It is 0 unless the NFA reports all outputs of its rules.
std::uint64_t floor_of_minimal_size(const Nfa& nfa, std::uint64_t enough);

}  // namespace powerset::detail
