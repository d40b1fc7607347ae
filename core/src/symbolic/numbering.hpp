// The canonical form of a DFA over variables. States are numbered breadth-first, with letters in
// the order of binary numbers whose first variable is the highest digit. Nodes are numbered in the
// order in which that search leaves them.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// What `start` reaches must be reduced. It may be nowhere, which then is the only state. With
// `complete`, nowhere becomes a sink.
Diagram numbered(const Diagram& dfa, Ref start, bool complete);

}  // namespace powerset::detail::symbolic
