#pragma once

#include "automata/canonical.hpp"

namespace powerset::detail {

// The minimal DFA, in O(m log n) for m arcs over symbol classes.
Dfa minimize_by_refinement(const Dfa& dfa, Governor& governor);

}  // namespace powerset::detail
