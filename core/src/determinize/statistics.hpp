// Where the time of one determinization went.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "determinize/route_log.hpp"
#include "system/clock.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// From kReduce on, they are those of minimizing.
enum class Phase : std::uint8_t {
  kPrepare,
  kExpand,
  kMerge,
  kGrow,
  kNumbering,
  kReduce,
  kSimulate,
  kExplore,
  kRefine,
  kRivals
};
inline constexpr std::array kPhaseNames = {"prepare", "expand",   "merge",   "grow",   "numbering",
                                           "reduce",  "simulate", "explore", "refine", "rivals"};

struct TraceSpan {
  int thread;
  Phase phase;
  double begin;  // on the clock of now()
  double end;
};

struct LayerRecord {
  std::uint64_t index = 0;
  std::uint64_t width = 0;
  // In a one-thread run: the seconds that this variant would share out with more threads, and the
  // longest that one state took, as a mean over its batch. Both are 0 for a narrow layer.
  double work = 0;
  double span = 0;
};

struct Statistics {
  // Whatever part of the search no phase accounts for was spent waiting.
  void end_search() {
    search = (search_ended != 0 ? search_ended : now()) - search_started;
    wait = std::max(0.0, search - prepare - expand - merge - grow);
  }

  // The caller has its DFA.
  void end_call() {
    seconds = now() - started;
    numbering = std::max(0.0, seconds - (search_started - started) - search);
  }
  void close(const Team& team) {
    end_call();
    threads = team.threads_given();
    shareable = team.shareable_seconds();
    serial = seconds - team.parallel_seconds();
  }

  // On thread 0 alone, though others may have helped.
  void trace_numbering() {
    if (!trace.empty())
      trace.push_back({0, Phase::kNumbering, started + seconds - numbering, started + seconds});
  }

  // The last record also holds the sums of all later layers.
  void add_layer(const LayerRecord& record) {
    constexpr std::size_t kMostRecords = 1024;
    ++layers;
    widest_layer = std::max(widest_layer, record.width);
    if (layer_records.size() < kMostRecords) return layer_records.push_back(record);
    layer_records.back().width += record.width;
    layer_records.back().work += record.work;
    layer_records.back().span += record.span;
  }
  void forget_layers() {
    layers = widest_layer = 0;
    layer_records.clear();
  }

  RouteLog route;
  std::string encoding;
  int threads = 1;
  double started = 0;  // on the clock of now(), like the next two
  double search_started = 0;
  double search_ended = 0;  // 0 unless a tiny search can spare end_search() its look at the clock
  double seconds = 0;       // setting up the limits, `search` and `numbering`
  double search = 0;
  double numbering = 0;  // with completing and fingerprinting
  // These five add up to `search`. All but `prepare` are means over the threads.
  double prepare = 0;
  double expand = 0;
  double merge = 0;
  double grow = 0;
  double wait = 0;
  double shareable = 0;  // the work outside the layers that threads share
  double serial = 0;     // wall time outside parallel regions
  double imbalance = 0;  // the busiest thread's work over the mean, less one
  std::uint64_t states = 0;
  std::uint64_t layers = 0;  // 0 where the schedule has none
  std::uint64_t widest_layer = 0;
  double mean_subset = 0;  // in stored members
  std::uint64_t largest_subset = 0;
  std::uint64_t lookups = 0;
  std::uint64_t probes = 0;
  std::uint64_t failed_swaps = 0;
  std::uint64_t taken_over = 0;         // claims that an earlier batch took from a later one
  std::uint64_t restarted_after = 0;    // the states that were dropped for another encoding
  std::uint64_t shared_states = 0;      // expanded in canonical order with all threads at work
  std::uint64_t shared_growths = 0;     // of the table, with all threads at work
  std::uint64_t oversized_batches = 0;  // given up, for smaller ones
  std::vector<LayerRecord> layer_records;
  std::vector<TraceSpan> trace;
  // Of minimizing a graph: the phases as means over the threads, and the methods, which are then
  // the trace's lanes.
  std::vector<std::pair<Phase, double>> method_phases;
  std::vector<std::string_view> lanes;
};

// One thread's stopwatch. Each lap goes to a phase; the time between a lap and resume() is idle.
//
// Reading the clock would be a tenth of the work on a batch of one state. So only a sample of
// tiny batches is timed, and the time of the others is shared out in the same proportion.
class PhaseClock {
 public:
  PhaseClock(int thread, bool running, bool tracing)
      : thread_(thread), running_(running), tracing_(tracing) {}

  void resume() {
    if (!running_) return;
    const double time = now();
    if (skipping_) unsplit_ += time - last_;
    skipping_ = false;
    last_ = time;
  }

  // Starts a batch of this many states.
  void begin_batch(std::uint64_t states) {
    tiny_batches_ += states < kTinyBatch ? 1 : 0;
    if (states >= kTinyBatch || tiny_batches_ <= kAlwaysTimed || tiny_batches_ % kSample == 0 ||
        (tracing_ && trace_.size() < kMostSpans)) {
      stop_skipping();
    } else {
      skipping_ = true;
    }
  }
  void stop_skipping() {
    if (skipping_) resume();
  }

  void lap(Phase phase) {
    if (!running_ || skipping_) return;
    const double time = now();
    seconds_[static_cast<int>(phase)] += time - last_;
    if (tracing_ && trace_.size() < kMostSpans) trace_.push_back({thread_, phase, last_, time});
    last_ = time;
  }

  [[nodiscard]] double timed_seconds(Phase phase) const {
    return seconds_[static_cast<int>(phase)];
  }
  // With the phase's share of the batches that were not timed.
  [[nodiscard]] double seconds(Phase phase) const {
    const double split = timed_seconds(Phase::kExpand) + timed_seconds(Phase::kMerge);
    return timed_seconds(phase) * (phase == Phase::kGrow || split == 0 ? 1 : 1 + unsplit_ / split);
  }
  [[nodiscard]] double busy_seconds() const {
    return seconds(Phase::kExpand) + seconds(Phase::kMerge) + seconds(Phase::kGrow);
  }
  [[nodiscard]] const std::vector<TraceSpan>& trace() const { return trace_; }

 private:
  static constexpr std::uint64_t kTinyBatch = 128;
  static constexpr std::uint64_t kAlwaysTimed = 64;
  static constexpr std::uint64_t kSample = 128;
  static constexpr std::size_t kMostSpans = 500'000;

  int thread_;
  bool running_;
  bool tracing_;
  bool skipping_ = false;
  std::uint64_t tiny_batches_ = 0;
  double last_ = now();
  double unsplit_ = 0;
  std::array<double, static_cast<int>(Phase::kReduce)> seconds_{};
  std::vector<TraceSpan> trace_;
};

}  // namespace powerset::detail
