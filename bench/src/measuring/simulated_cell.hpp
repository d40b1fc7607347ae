#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// Fills in a row of simulated.csv. The base of its speedups is `sequential`, timed in turns with
// it.
void simulate_variant(const Nfa& nfa, const CellRequest& request, Options options, Json& fields);

}  // namespace powerset::bench
