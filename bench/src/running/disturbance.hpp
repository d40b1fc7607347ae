// Whether the system got in a repetition's way. Dropping runs for being slow would falsify the
// median, so this goes by what the system says that it did.
#pragma once

#include "records/csv.hpp"

namespace powerset::bench {

// What disturbed the run, in words. Empty if nothing did.
std::string disturbance_of(const Record& run);

}  // namespace powerset::bench
