// Runs the real code on logical threads in virtual time.
//
// One logical thread runs at a time, and its clock advances by the time that it really takes.
// Before a thread uses a shared word, all that are behind it in time go first. A thread that waits
// is set aside, and its clock jumps to the moment of the write that it waited for. If it has gone
// to sleep by then, waking it costs both sides.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace powerset::bench {

// In seconds.
struct SystemCosts {
  double waking = 0;        // until a sleeping thread runs again
  double wake_call = 0;     // of the thread that wakes it
  double creating = 0;      // a thread
  double interrupting = 0;  // each core, when pages are unmapped; the caller waits as long for each
};
inline constexpr SystemCosts kUsualSystemCosts{50e-6, 3e-6, 50e-6, 1e-6};

struct SimulatedMachine {
  int cores = 1;
  double line_seconds = 0;      // from one core to another
  double bytes_per_second = 0;  // of the memory; 0: no cap
  // With a seed, the clocks advance by random steps and never by real time. That tries
  // interleavings.
  std::optional<std::uint64_t> seed{};
  SystemCosts system{};
};

struct SimulatedRun {
  double seconds = 0;
  double capped_seconds = 0;  // with the wait for the memory's bandwidth
  double work_seconds = 0;    // that all threads really took
  double serial_seconds = 0;  // in which at most one thread worked
  std::uint64_t barriers = 0;
  std::uint64_t tasks = 0;         // within regions
  std::uint64_t remote_lines = 0;  // of shared words, which are counted
  double remote_data_lines = 0;    // of the table and the keys, which are estimated
  double memory_bytes = 0;         // likewise
  std::uint64_t wakings = 0;
  std::uint64_t unmappings = 0;
};

// The work must make its calls on this thread, and no other thread may use the library meanwhile.
SimulatedRun simulate(const SimulatedMachine& machine, const std::function<void()>& work);

}  // namespace powerset::bench
