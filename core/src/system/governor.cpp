#include "system/governor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "system/clock.hpp"
#include "system/resources.hpp"

namespace powerset::detail {
namespace {

constexpr double kSecondsBetweenChecks = 0.001;
constexpr double kSecondsBetweenReports = 0.1;
// Smaller requests are left to the periodic check.
constexpr std::uint64_t kSmallestCheckedRequest = 1 << 20;

}  // namespace

Governor::Governor(const Options& options)
    : max_states_(options.limits.max_states == 0
                      ? kMostStates
                      : std::min(options.limits.max_states, kMostStates)),
      max_memory_(options.limits.max_memory_bytes),
      timeout_(options.limits.timeout_seconds),
      on_progress_(options.on_progress),
      start_(now()),
      next_check_(start_ + kSecondsBetweenChecks),
      next_report_(start_ + kSecondsBetweenReports) {}

std::uint64_t Governor::max_memory_bytes() {
  if (max_memory_ == 0) max_memory_ = attainable_memory_bytes() / 100 * 85;
  return max_memory_;
}

void Governor::count_states(std::uint64_t count) {
  if (states_.fetch_add(count, std::memory_order_relaxed) + count > max_states_) {
    throw LimitError(fmt::format("the limit of {} states was passed {}", max_states_, how_far()));
  }
}

bool Governor::has_room_for(std::uint64_t bytes) {
  while (resident_bytes() + bytes > max_memory_bytes()) {
    if (!rivals_.make_room || !rivals_.make_room()) return false;
  }
  return true;
}

bool Governor::is_short_of(std::uint64_t bytes) {
  return bytes >= kSmallestCheckedRequest && resident_bytes() + bytes > max_memory_bytes();
}

void Governor::poll() {
  const double time = now();
  if (time < next_check_.load(std::memory_order_relaxed)) return;
  next_check_.store(time + kSecondsBetweenChecks, std::memory_order_relaxed);
  if (timeout_ > 0 && time - start_ > timeout_) {
    throw TimeoutError(fmt::format("the time limit of {} s was reached {}", timeout_, how_far()));
  }
  if (!has_room_for(0)) {
    throw LimitError(
        fmt::format("the memory limit of {} was reached {}", format_bytes(max_memory_), how_far()));
  }
  const std::unique_lock lock(checking_, std::try_to_lock);
  if (lock && on_progress_ && time >= next_report_) {
    next_report_ = time + kSecondsBetweenReports;
    on_progress_({states_.load(), time - start_, resident_bytes()});
  }
}

void Governor::require(std::uint64_t bytes) {
  if (bytes >= kSmallestCheckedRequest && !has_room_for(bytes)) {
    throw LimitError(fmt::format("the memory limit of {} was reached {}; the next step needs {}",
                                 format_bytes(max_memory_), how_far(), format_bytes(bytes)));
  }
  poll();
}

void Governor::fail_for_lack_of_memory() const {
  // By now the memory has been freed, so only its peak says how far the work got.
  const std::uint64_t limit = address_space_limit();
  throw LimitError(fmt::format(
      "the system's memory limit{} was reached {}",
      limit == 0 ? "" : fmt::format(" (ulimit: {} of address space)", format_bytes(limit)),
      how_far(peak_resident_bytes())));
}

std::string Governor::status() const {
  return states_ == 0 ? stage_ : fmt::format("{} at {} DFA states", stage_, states_.load());
}

std::string Governor::brief_status() const {
  const std::uint64_t states = states_;
  if (states == 0) return stage_.substr(0, stage_.find(' '));
  if (states >= 10'000'000) return fmt::format("{}M", states / 1'000'000);
  return states >= 10'000 ? fmt::format("{}k", states / 1000) : std::to_string(states);
}

std::string Governor::how_far(std::uint64_t bytes) const {
  const std::string count =
      states_ == 0 && !stage_.empty() ? "" : fmt::format("{} DFA states, ", states_.load());
  return fmt::format("after {}{:.2f} s and {} of memory{}{}", count, now() - start_,
                     format_bytes(bytes), stage_.empty() ? "" : ", while ", stage_);
}

}  // namespace powerset::detail
