// The subset construction on diagrams. Sets of nodes are one more encoding for the engine, which so
// searches them with its own table and schedules, and without knowing what they are.
#pragma once

#include "determinize/job.hpp"
#include "symbolic/budget.hpp"
#include "symbolic/levelled.hpp"

namespace powerset::detail::symbolic {

// The DFA, in canonical form.
struct DiagramJob {
  const Options& options;
  const Tuning& tuning;
  Budget& budget;
  Statistics& statistics;
  bool minimizes = false;
  bool completes = options.complete;
};
Diagram determinize_diagram(const Diagram& nfa, const DiagramJob& job);

}  // namespace powerset::detail::symbolic
