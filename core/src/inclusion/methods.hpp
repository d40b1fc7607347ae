// The methods that settle an inquiry, and the race between them.
//
// Bisimulation up to congruence is not among them. It has to rewrite each new pair by all earlier
// ones. Where it keeps fewer pairs than antichains do, the other direction or the simulation mostly
// keeps fewer still.
#pragma once

#include "inclusion/effort.hpp"
#include "inclusion/inquiry.hpp"

namespace powerset::detail {

// The names that InclusionTuning::only_method takes.
inline constexpr const char* kForwardAntichains = "forward";
inline constexpr const char* kBackwardAntichains = "backward";
inline constexpr const char* kForwardWithSimulation = "forward-simulation";
inline constexpr const char* kBackwardWithSimulation = "backward-simulation";
inline constexpr const char* kSubsets = "subsets";
inline constexpr const char* kMinimalDfas = "minimal-dfas";
inline constexpr const char* kUnshared = "unshared";

struct InclusionEffort {
  const Options& options;
  const InclusionTuning& tuning;
  InclusionCounts& counts;
};

// The two have the same alphabet.
void settle(Inquiry& inquiry, const Nfa& first, const Nfa& second, const InclusionEffort& effort);

}  // namespace powerset::detail
