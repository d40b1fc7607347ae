#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// One repetition of `powerset determinize SOURCE -o FILE`, from its start to its exit.
void measure_whole_command(const CellRequest& request, Json& fields);

}  // namespace powerset::bench
