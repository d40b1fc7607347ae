// What every long-running call takes: its variant, threads, limits, progress callback and switches.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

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

// A switch forces or forbids a step of the engine. None of them changes a result.
struct Switch {
  std::string name;
  std::vector<std::string> values;  // the first, "auto", leaves it to the engine
  std::string meaning;
};
using SwitchValues = std::map<std::string, std::string>;  // such as {{"twins", "no"}}

std::vector<Switch> switches();
// Throws InputError, as a call would, for an unknown name or value, and for two that exclude each
// other.
void check_switches(const SwitchValues& values);

using WarningHandler = std::function<void(const std::string&)>;

struct Plugin;

struct Options {
  std::string variant = "auto";  // one of variant_names()
  int threads = 0;               // 0: OMP_NUM_THREADS, or else every usable core
  bool complete = false;         // add a sink state if a transition is missing
  Limits limits{};
  // Called about ten times a second, from any one working thread. Each method of a race calls it,
  // but never two at once. It may throw to cancel.
  std::function<void(const Progress&)> on_progress{};
  SwitchValues switches{};  // a forced step that cannot apply throws InputError
  // Where methods race, it gets a line about each of them a few times a second.
  std::function<void(const std::string&)> on_status{};
  WarningHandler on_warning{};
  bool traces = false;             // a Result's statistics keep each thread's timeline
  const Plugin* plugin = nullptr;  // `determinize` runs it in place of the variant; see variant.hpp
};

// Calls `work` on this thread. The options' limits on time and memory then hold for all the calls
// that it makes together, also for those that take no options, such as reading and writing.
void within_limits(const Options& options, const std::function<void()>& work);

}  // namespace powerset
