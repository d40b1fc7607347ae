// The reachable pairs of two automata over tracks, on all threads.
//
// A pair's row joins the two states' edges on the tracks that they share, and never lists the
// tuples without an edge.
#pragma once

#include "powerset/automata.hpp"

namespace powerset::detail {

// Both have tracks, and no outputs.
Nfa intersection_on_tracks(const Nfa& first, const Nfa& second, const Options& options);
// Likewise, and both are deterministic.
Nfa union_on_tracks(const Nfa& first, const Nfa& second, const Options& options);

bool is_deterministic(const Nfa& nfa);

}  // namespace powerset::detail
