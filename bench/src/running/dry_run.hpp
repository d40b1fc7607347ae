// What a sweep would run, and what that would cost. The estimates come from short trials.
#pragma once

#include "experiment/experiment.hpp"
#include "records/csv.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

// A table of the cells, and their total. `finished` has the rows that need no running.
std::string describe_sweep(const Experiment& experiment, const std::vector<Record>& finished,
                           const Listener& listener);

}  // namespace powerset::bench
