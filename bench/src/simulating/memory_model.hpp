// What logical threads pay for their memory: the trips of cache lines, and the bandwidth.
#pragma once

#include <algorithm>
#include <bit>
#include <bitset>
#include <unordered_map>
#include <utility>
#include <vector>

#include "simulating/simulator.hpp"
#include "system/team.hpp"

namespace powerset::bench {

class MemoryModel {
 public:
  struct Line {
    std::bitset<detail::Team::kMostThreads> holders;
    int owner = -1;  // the only holder, since it wrote the line
    double busy_until = 0;
    std::uint64_t writes = 0;
    std::vector<std::pair<int, std::uint64_t>> spinning;  // threads, with the count of their waits
  };

  MemoryModel(const SimulatedMachine& machine, SimulatedRun& run, double start)
      : machine_(machine), run_(run), window_began_(start) {}

  Line& line_of(const void* word) {
    return lines_[std::bit_cast<std::uintptr_t>(word) / kLineBytes];
  }

  // A line that another thread wrote last costs the latency, and writes to one line take turns.
  void move(Line& line, bool writes, int thread, double& clock) {
    const std::size_t bit = thread % line.holders.size();
    const bool is_remote =
        writes ? line.owner != thread && line.holders.count() > (line.holders[bit] ? 1 : 0)
               : line.writes != 0 && !line.holders[bit];
    if (is_remote) {
      ++run_.remote_lines;
      clock = std::max(clock, line.busy_until) + machine_.line_seconds;
      line.owner = -1;
    }
    if (writes) {
      if (line.owner != thread) line.holders.reset();
      line.owner = thread;
      line.busy_until = clock;
      ++line.writes;
    }
    line.holders.set(bit);
  }

  // Returns the seconds that a thread of a team waits for the other cores' lines.
  double add_traffic(const detail::ThreadModel::Traffic& traffic) {
    const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
    const double table_bytes = 1 + real(traffic.table_bytes);
    const double cached = std::min(1.0, kCachedBytesEach * machine_.cores / table_bytes);
    // A write takes the line from another core, and so does the first read of it that follows.
    const double moved = cached * real(std::min(traffic.reads, 2 * traffic.writes));
    const double lines =
        (1 - 1.0 / machine_.cores) * (real(traffic.fetched_bytes) / kLineBytes + moved);
    run_.remote_data_lines += lines;
    // The caches of many cores would hold more, but what they pass to one another is traffic too.
    const double missed = 1 - std::min(1.0, kCachedBytesEach / table_bytes);
    window_bytes_ +=
        real(traffic.streamed_bytes) + missed * kLineBytes * real(traffic.reads + traffic.writes);
    return lines * machine_.line_seconds / kLinesUnderWay;
  }

  // The traffic since the last window takes at least as long as the bandwidth allows.
  void end_window(double time, double shortest = 0) {
    if (time - window_began_ < shortest) return;
    const double seconds = time - std::exchange(window_began_, time);
    run_.memory_bytes += window_bytes_;
    const double bytes = std::exchange(window_bytes_, 0);
    if (machine_.bytes_per_second != 0)
      run_.capped_seconds += std::max(0.0, bytes / machine_.bytes_per_second - seconds);
  }

 private:
  static constexpr std::size_t kLineBytes = 64;
  // The engine requests data ahead, so that so many lines are under way at once.
  static constexpr double kLinesUnderWay = 12;
  // What a core keeps of a shared table in its caches.
  static constexpr double kCachedBytesEach = 16 << 20;

  const SimulatedMachine& machine_;
  SimulatedRun& run_;
  std::unordered_map<std::uintptr_t, Line> lines_;
  double window_began_;
  double window_bytes_ = 0;
};

}  // namespace powerset::bench
