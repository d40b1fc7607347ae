// The experiment as machine.json keeps it.
#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// Throws InputError if it is damaged.
Experiment stored_experiment(const Json& machine, const std::filesystem::path& folder);

// With directories relative to the folder, so that it can move along with its inputs.
Json storable(Experiment experiment, const std::filesystem::path& folder);

// Why the rows of two runs cannot stand in one folder. Empty if they can.
std::string obstacle_to_joining(const Json& before, const Json& after);

}  // namespace powerset::bench
