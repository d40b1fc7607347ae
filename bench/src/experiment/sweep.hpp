// Expands lists and ranges in a source into workloads.
#pragma once

#include <string>
#include <vector>

#include "experiment/experiment.hpp"

namespace powerset::bench {

// "1,2,8", "1..10", "500..2000+500", "1..64*2", and lists of those.
std::vector<std::string> expand_values(std::string_view text);

// Those of its sources, as in a{10..12}. One that stands twice is one axis.
std::vector<std::string> ranges_in_braces(const Workload& workload);

// One workload for each combination of swept values, `algorithms` and, for patterns,
// `constructions`. "1000*threads" and "20+log2(threads)" give one size for each of the `threads`:
// weak scaling. A workload without a name is named by its source.
std::vector<Workload> expand_workload(const Workload& workload, std::string_view constructions,
                                      const std::vector<int>& threads,
                                      const std::vector<std::string>& algorithms = {});

}  // namespace powerset::bench
