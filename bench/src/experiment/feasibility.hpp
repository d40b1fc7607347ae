// Whether the curves of an experiment can be run as they were asked for.
#pragma once

#include <functional>

#include "experiment/experiment.hpp"

namespace powerset::bench {

// Throws InputError if one cannot. Each warning is given once.
void check_curves(const Experiment& experiment,
                  const std::function<void(const std::string&)>& warn);

// The same for the operation of one workload.
void check_peers_against(const CellRequest& request, const Experiment& experiment);

}  // namespace powerset::bench
