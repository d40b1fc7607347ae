// A subset construction that needs no preparation, for a DFA of about as many states as its NFA.
//
// Most published automata are like that, and setting the engine up would take longer than this
// whole search. It gives up as soon as the DFA outgrows the NFA states that it has met, or bit sets
// would have been faster. So what it can lose is small beside what the engine then takes.
// On a large NFA it goes on only while layers are narrow, where the engine would wait for memory.
// If a switch forces it, it goes on to the end.
#pragma once

#include "automata/dfa_rows.hpp"
#include "determinize/route_log.hpp"
#include "prepare/survey.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// In canonical order. The graph has an initial state. The caller has to count the states.
// Only the bits in `hash_mask` are kept of a subset's hash.
Attempt<DfaRows> search_directly(const Graph& graph, const Survey& survey, Word hash_mask,
                                 Governor& governor);

// Whether it should be tried on the graph as it is, with an empty survey.
bool needs_no_preparation(const Graph& graph);

}  // namespace powerset::detail
