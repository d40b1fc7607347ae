// What every long-running call takes: its variant, threads, limits and progress callback.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "powerset/errors.hpp"

namespace powerset {

// Passing one of these throws LimitError.
struct Limits {
  std::uint64_t max_states = 0;        // 0: as many as 32-bit state numbers allow
  std::uint64_t max_memory_bytes = 0;  // of the whole process; 0: most of what is available
  double timeout_seconds = 0;          // 0: none
};

struct Progress {
  std::uint64_t states = 0;
  double seconds = 0;
  std::uint64_t resident_bytes = 0;
};

struct Options {
  std::string variant = "auto";  // one of variant_names()
  int threads = 0;               // 0: OMP_NUM_THREADS, or else every usable core
  bool complete = false;         // add a sink state if a transition is missing
  Limits limits{};
  // Called about ten times a second, from any one working thread. It may throw to cancel.
  std::function<void(const Progress&)> on_progress{};
};

// Calls `work` on this thread. The options' limits on time and memory then hold for all the calls
// that it makes together, also for those that take no options, such as reading and writing.
void within_limits(const Options& options, const std::function<void()>& work);

}  // namespace powerset
