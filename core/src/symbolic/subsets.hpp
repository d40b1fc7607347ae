// The subset construction on diagrams. Sets of nodes are one more encoding for the engine, which so
// searches them with its own table and schedules, and without knowing what they are.
#pragma once

#include "determinize/job.hpp"
#include "reduce/bit_matrix.hpp"
#include "symbolic/budget.hpp"
#include "symbolic/levelled.hpp"

namespace powerset::detail::symbolic {

struct DiagramJob {
  const Options& options;
  const Tuning& tuning;
  Budget& budget;
  Statistics& statistics;
  bool minimizes = false;
  bool completes = options.complete;
};

// The diagram must have an initial state. The search spends this budget as well as the job's. With
// `above`, a subset drops each member that another one simulates.
Levelled subsets_of(const Diagram& diagram, const DiagramJob& job, Budget& budget,
                    const BitMatrix* above);

}  // namespace powerset::detail::symbolic
