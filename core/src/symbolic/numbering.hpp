// The canonical form of a DFA over variables. States are numbered breadth-first, with letters in
// the order of binary numbers whose first variable is the highest digit. That is the first one
// that is shown, whichever is tested first. Nodes are numbered as that search leaves them.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// What `start` reaches must be reduced. It may be nowhere, which then is the only state. With
// `complete`, nowhere becomes a sink.
Diagram numbered(const Diagram& dfa, Ref start, bool complete);
// The same for an NFA. Of the targets on one letter, that with the lowest rank comes first.
Diagram numbered_nfa(const Diagram& nfa, std::span<const Word> ranks);

}  // namespace powerset::detail::symbolic
