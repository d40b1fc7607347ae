// The placements of --pin, as the variables that OpenMP takes them from.
#pragma once

#include <string>
#include <vector>

#include "experiment/topology.hpp"

namespace powerset::bench {

inline constexpr const char* kUnpinned = "none";

// Throws InputError unless it names a placement.
std::string parse_pin(std::string_view name);

// Whether it lists the places itself. The others leave them to OpenMP, or to the user's variables.
bool lists_places(const std::string& pin);
// For the others, it is how the system tends to spread threads.
Fill fill_of(const std::string& pin);

// As NAME=value.
std::vector<std::string> pin_environment(const std::string& pin);

// What the user should know about the variables that they have set themselves. Throws InputError if
// the placement would have to replace their places.
std::vector<std::string> check_against_environment(const std::string& pin);

}  // namespace powerset::bench
