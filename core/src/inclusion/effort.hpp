// What tests may set in a check of inclusion, and what they may count.
#pragma once

#include <optional>

#include "reduce/reductions.hpp"
#include "system/race.hpp"

namespace powerset::detail {

// None of it changes an answer, or a shortest word.
struct InclusionTuning {
  std::string only_method{};                // empty: they race
  std::uint32_t longest_list = 64;          // of a state's subsets outside its family
  std::size_t scanned_for_each_state = 16;  // with more subsets than that, the index is used
  std::uint64_t simulation_budget = kSimulationBudget;
  // The nanoseconds of work that the forward search does before the backward one joins it.
  double delay_for_each_edge = 150;
  // How long those two run alone, and then each method's turn.
  double head_start_seconds = 0.002;
  double head_start_for_each_edge = 600e-9;
  double turn_seconds = 0.004;
  double set_up_for_each_edge = 40e-9;  // of a method that determinizes
};

struct SubsumptionCounts {
  std::uint64_t subsumed_by_scanning = 0;
  std::uint64_t subsumed_by_lists = 0;
  std::uint64_t subsumed_by_families = 0;
  std::uint64_t simulated_states = 0;  // that were dropped from a subset
};

struct InclusionCounts : RaceCounts, SubsumptionCounts {
  // From any method.
  void add(const SubsumptionCounts& own) {
    const std::lock_guard lock(mutex);
    subsumed_by_scanning += own.subsumed_by_scanning;
    subsumed_by_lists += own.subsumed_by_lists;
    subsumed_by_families += own.subsumed_by_families;
    simulated_states += own.simulated_states;
  }

  Mutex mutex;
};

}  // namespace powerset::detail
