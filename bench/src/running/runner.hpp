// Measures the cells of an experiment that a folder does not have yet.
//
// Repetitions are interleaved: each round takes every cell once, so drift hits all alike. Each
// repetition is a process of its own.
#pragma once

#include "results/results_folder.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

// `machine` is written to the folder, and gains the warnings. Returns false if the folder holds a
// mismatch or a crash.
bool run_experiment(const Experiment& experiment, Json machine, ResultsFolder& folder,
                    const Listener& listener);

}  // namespace powerset::bench
