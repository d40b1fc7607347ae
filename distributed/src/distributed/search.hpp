#pragma once

#include "distributed/dfa_part.hpp"
#include "distributed/world.hpp"
#include "powerset/determinize.hpp"

namespace powerset::distributed {

// The options with their defaults settled: one thread for each rank, and an equal share of the
// machine's memory. The limit on memory is each rank's, and the limit on states the whole DFA's.
Options options_for_rank(const World& world, Options options);

// All ranks call this with the same NFA. It ignores `options.variant` and `options.complete`.
DfaPart determinize_across(World& world, const Nfa& nfa, const Options& options,
                           bool trace = false);

}  // namespace powerset::distributed
