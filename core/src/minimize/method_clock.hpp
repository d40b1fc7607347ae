// Where the time of one method of minimizing goes.
#pragma once

#include "determinize/statistics.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

struct MethodTimes {
  [[nodiscard]] double& of(Phase phase) { return seconds.at(static_cast<std::size_t>(phase)); }

  // Of its own thread while that has a core, and of the others while they share a step with it.
  std::array<double, kPhaseNames.size()> seconds{};
  std::vector<TraceSpan> trace;
};

// For the method's own thread.
class MethodClock {
 public:
  MethodClock(MethodTimes& times, Governor& governor, bool traces)
      : times_(times), governor_(governor), traces_(traces) {
    governor.on_wait([this](double seconds) { leave_out(seconds); });
  }
  MethodClock(const MethodClock&) = delete;
  MethodClock& operator=(const MethodClock&) = delete;
  ~MethodClock() {
    governor_.on_wait({});
    end_span(now());
  }

  void enter(Phase phase) {
    if (phase == phase_) return;
    const double time = now();
    end_span(time);
    begin_span(phase, time);
  }

 private:
  void leave_out(double seconds) {
    // A runner that keeps its cores only stops to be told so.
    constexpr double kShortestPause = 100e-6;
    if (seconds < kShortestPause || !phase_) return;
    const double time = now();
    end_span(std::max(since_, time - seconds));
    begin_span(*phase_, time);
  }

  void begin_span(Phase phase, double time) {
    if (traces_) times_.trace.push_back({0, phase, time, time});
    phase_ = phase;
    since_ = time;
  }

  void end_span(double time) {
    const double helping = governor_.take_helpers_seconds();
    if (!phase_) return;
    times_.of(*phase_) += time - since_ + helping;
    if (traces_) times_.trace.back().end = time;
  }

  MethodTimes& times_;
  Governor& governor_;
  bool traces_;
  std::optional<Phase> phase_;
  double since_ = 0;
};

}  // namespace powerset::detail
