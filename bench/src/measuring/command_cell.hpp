#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// One repetition of a --peer: writes the NFA, times the command, and checks what that has written.
void measure_command(const CellRequest& request, Json& fields);

// The seconds that a program says it took, in the last line that is a JSON object with "seconds",
// or that reads "seconds=1.5" or "seconds: 1.5".
std::optional<double> reported_seconds(std::string_view printed);

}  // namespace powerset::bench
