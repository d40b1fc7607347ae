#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// One repetition of a variant in a shared library, which it loads into this process.
void measure_plugin(const CellRequest& request, Json& fields);

}  // namespace powerset::bench
