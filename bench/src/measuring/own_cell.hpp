#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// One repetition of a cell that needs no helper program: of a variant of the library, or of a
// guest.
Json measure_own_cell(const CellRequest& request);

}  // namespace powerset::bench
