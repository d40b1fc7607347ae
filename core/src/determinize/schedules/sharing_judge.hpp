// Decides, from what a search has shown so far, whether its next step is worth sharing.
//
// Sharing is tried where three things hold. A lookup costs more than a cache line's trip between
// cores would add, or the table has outgrown one core's cache, so that it makes such trips anyway.
// The layer has enough work left to pay for a meeting. And the work in sight pays for the threads'
// start. From then on the clock decides: steps that are slower than the latest ones of one thread
// end the sharing, for four times as long each time that a second try confirms them.
#pragma once

#include <cstdint>

namespace powerset::detail {

class SharingJudge {
 public:
  struct Step {
    double seconds = 0;  // without growing the table
    double states = 0;
    double lookups = 0;
    double work = 0;  // lookups and members, in a unit that one thread takes about equally long for
  };

  struct Outlook {
    std::uint64_t layer_states = 0;   // left in this layer
    std::uint64_t queued_states = 0;  // found and not yet expanded
    std::uint64_t table_bytes = 0;
    double elapsed_seconds = 0;
    int threads = 2;  // that have a core
    int threads_to_create = 0;
    int threads_to_wake = 0;        // that earlier work of the process has left behind
    std::uint64_t batch_bytes = 0;  // that each thread has yet to touch for the first time
  };

  void note_alone(const Step& step);
  void note_shared(const Step& step);
  [[nodiscard]] bool should_share(const Outlook& outlook) const;

 private:
  static constexpr double kShortestPause = 0.5e-3;

  Step alone_;                    // the latest steps; older ones fade out
  Step shared_;                   // since the last verdict
  double seconds_per_state_ = 0;  // on one thread
  double pause_left_ = 0;
  double next_pause_ = kShortestPause;
};

}  // namespace powerset::detail
