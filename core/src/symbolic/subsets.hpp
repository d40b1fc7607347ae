// The subset construction on diagrams. Sets of nodes are one more encoding for the engine, which so
// searches them with its own table and schedules, and without knowing what they are.
#pragma once

#include "determinize/job.hpp"
#include "symbolic/budget.hpp"
#include "symbolic/levelled.hpp"

namespace powerset::detail::symbolic {

// The diagram must have an initial state.
Levelled subsets_of(const Diagram& diagram, const Options& options, const Tuning& tuning,
                    Budget& budget, Statistics& statistics);

}  // namespace powerset::detail::symbolic
