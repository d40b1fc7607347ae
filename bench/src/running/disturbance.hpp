// Whether the system got in a repetition's way. Dropping runs for being slow would falsify the
// median, so this goes by what the system says that it did.
#pragma once

#include "records/csv.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {

// What disturbed the run, in words. Empty if nothing did. The sample has the system_seconds of its
// cell's earlier runs.
std::string disturbance_of(const Record& run, const Sample& earlier_system_seconds);

}  // namespace powerset::bench
