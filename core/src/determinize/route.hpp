// The way from an NFA to its DFA: which steps are tried, and in what order.
#pragma once

#include "determinize/search.hpp"

namespace powerset::detail {

// The variants that are there to show how a schedule scales leave the direct search out.
enum class Aim : std::uint8_t { kSchedule, kSpeed };

// The whole of a variant. It frees all but the DFA, and notes each step in the job's statistics.
RawDfa follow_route(Job& job, Aim aim, std::unique_ptr<Schedule> (*make_schedule)(Engine&));

template <class ItsSchedule>
RawDfa follow_route(Job& job, Aim aim = Aim::kSchedule) {
  return follow_route(job, aim, [](Engine& engine) -> std::unique_ptr<Schedule> {
    return std::make_unique<ItsSchedule>(engine);
  });
}

// The preparing steps alone, for a caller with a search loop of its own.
Plan plan_search(Job& job, Plan::Use use);

}  // namespace powerset::detail
