// Simulates the cells that simulated.csv does not have yet, each in a process of its own.
#pragma once

#include "results/results_folder.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

// Each variant of ours on threads, with each count of logical threads.
std::vector<CellRequest> simulated_cells(const Experiment& experiment);

// `machine` has the latency that was measured, and gains the bandwidth.
void run_simulations(const Experiment& experiment, Json& machine, ResultsFolder& folder,
                     const Listener& listener);

}  // namespace powerset::bench
