#include "determinize/schedules/sharing_judge.hpp"

#include <algorithm>

namespace powerset::detail {
namespace {

// Long enough to even out a page fault or an interrupt.
constexpr double kAloneWindowSeconds = 0.4e-3;
constexpr double kSharedWindowSeconds = 2e-3;

// More than one core's own cache holds.
constexpr std::uint64_t kSharedTableBytes = 2 << 20;
// With the expanding that goes with it, for two threads. Sharing a table that was in the cache adds
// about 10 ns, which more threads make up for sooner.
constexpr double kCostlyLookupSeconds = 20e-9;
// A meeting takes a few microseconds.
constexpr double kShortestLayerSeconds = 25e-6;

// What a first shared step costs in a new process on a virtual machine. Most of it is page faults:
// for a heap, a kernel's scratch space and a few batches.
constexpr double kFirstThreadSeconds = 1.2e-3;
constexpr double kEachThreadSeconds = 30e-6;
// The same with threads that earlier work has left asleep.
constexpr double kFirstWakingSeconds = 0.2e-3;
constexpr double kEachWakingSeconds = 5e-6;
constexpr double kFreshByteSeconds = 2e-9;
// How much more work a shared step is, all threads together.
constexpr double kSharingOverhead = 1.35;
// The share of a run that a start in vain may cost.
constexpr double kStake = 0.03;

void add(SharingJudge::Step& sum, double weight, const SharingJudge::Step& step) {
  sum = {weight * sum.seconds + step.seconds, weight * sum.states + step.states,
         weight * sum.lookups + step.lookups, weight * sum.work + step.work};
}

double seconds_to_start(const SharingJudge::Outlook& outlook) {
  const double first = std::max(outlook.threads_to_create > 0 ? kFirstThreadSeconds : 0,
                                outlook.threads_to_wake > 0 ? kFirstWakingSeconds : 0);
  return first + kEachThreadSeconds * outlook.threads_to_create +
         kEachWakingSeconds * outlook.threads_to_wake +
         kFreshByteSeconds * static_cast<double>(outlook.batch_bytes);
}

}  // namespace

void SharingJudge::note_alone(const Step& step) {
  if (step.states == 0) return;
  const double room = std::max(0.0, kAloneWindowSeconds - step.seconds);
  add(alone_, alone_.seconds <= room ? 1 : room / alone_.seconds, step);
  seconds_per_state_ = alone_.seconds / alone_.states;
  pause_left_ -= step.seconds;
}

void SharingJudge::note_shared(const Step& step) {
  if (step.states == 0) return;
  seconds_per_state_ = alone_.seconds / alone_.work * step.work / step.states;
  add(shared_, 1, step);
  if (shared_.seconds < kSharedWindowSeconds) return;
  if (shared_.seconds * alone_.work <= alone_.seconds * shared_.work) {
    next_pause_ = kShortestPause;
  } else {
    // One thread may have become slower too, as the table grew. The first pause finds that out.
    pause_left_ = next_pause_;
    next_pause_ *= 4;
  }
  shared_ = {};
}

bool SharingJudge::should_share(const Outlook& outlook) const {
  if (pause_left_ > 0) return false;
  const bool lookups_are_cheap =
      alone_.seconds * (outlook.threads - 1) < kCostlyLookupSeconds * alone_.lookups;
  if (lookups_are_cheap && outlook.table_bytes < kSharedTableBytes) return false;
  if (static_cast<double>(outlook.layer_states) * seconds_per_state_ < kShortestLayerSeconds)
    return false;
  // The first states are often the costliest, so no more is foreseen than has been seen.
  const double foreseen = std::min(static_cast<double>(outlook.queued_states) * seconds_per_state_,
                                   outlook.elapsed_seconds);
  const double gain = foreseen * (1 - kSharingOverhead / outlook.threads);
  return gain + kStake * outlook.elapsed_seconds >= seconds_to_start(outlook);
}

}  // namespace powerset::detail
