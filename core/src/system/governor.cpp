#include "system/governor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "system/clock.hpp"
#include "system/resources.hpp"

namespace powerset::detail {
namespace {

constexpr double kSecondsBetweenChecks = 0.001;
constexpr double kSecondsBetweenReports = 0.1;
// So much is granted before the first look, which a tiny call then never takes.
constexpr std::int64_t kFirstAllowance = 4 << 20;

thread_local Governor* current_governor = nullptr;

}  // namespace

Governor::Scope::Scope(Governor* governor) : before_(std::exchange(current_governor, governor)) {}

Governor::Scope::~Scope() { current_governor = before_; }

Governor* Governor::current() { return current_governor; }

Governor::Governor(const Options& options) : Governor(options, current()) { scope_.emplace(this); }

Governor::Governor(const Options& options, const Governor* outer)
    : switches_(options.switches),
      threads_(options.threads),
      max_states_(options.limits.max_states == 0
                      ? kMostStates
                      : std::min(options.limits.max_states, kMostStates)),
      stated_memory_(options.limits.max_memory_bytes),
      max_memory_(0),
      start_(now()),
      timeout_(options.limits.timeout_seconds),
      timed_from_(start_),
      on_progress_(options.on_progress),
      allowance_(kFirstAllowance),
      next_check_(start_ + kSecondsBetweenChecks),
      next_report_(start_ + kSecondsBetweenReports) {
  if (outer == nullptr) return;
  stage_ = outer->stage_;
  berth_ = outer->berth_;
  if (threads_ == 0) threads_ = outer->threads_;
  if (!on_progress_) on_progress_ = outer->on_progress_;
  if (outer->stated_memory_ != 0 && (stated_memory_ == 0 || outer->stated_memory_ < stated_memory_))
    stated_memory_ = outer->stated_memory_;
  if (timeout_ == 0 ||
      (outer->timeout_ != 0 && outer->timed_from_ + outer->timeout_ < start_ + timeout_)) {
    timeout_ = outer->timeout_;
    timed_from_ = outer->timed_from_;
  }
}

std::uint64_t Governor::max_memory_bytes() {
  if (stated_memory_ != 0) return stated_memory_;
  if (max_memory_ == 0) max_memory_ = attainable_memory_bytes() / 100 * 85;
  return max_memory_;
}

void Governor::count_states(std::uint64_t count) {
  if (states_.fetch_add(count, std::memory_order_relaxed) + count > max_states_) {
    throw LimitError(fmt::format("the limit of {} states was passed {}", max_states_, how_far()));
  }
}

void Governor::look_for_room(std::uint64_t bytes) {
  std::uint64_t resident = 0;
  while ((resident = resident_bytes()) + bytes > max_memory_bytes()) {
    if (take_room_from_rivals()) continue;
    // So that the other threads stop at their next step too.
    allowance_ = 0;
    next_check_ = 0;
    throw LimitError(fmt::format("the memory limit of {} was reached {}{}",
                                 format_bytes(max_memory_bytes()), how_far(resident),
                                 bytes == 0 ? "" : "; the next step needs " + format_bytes(bytes)));
  }
  allowance_ = static_cast<std::int64_t>((max_memory_bytes() - resident - bytes) / 8);
}

bool Governor::is_short_of(std::uint64_t bytes) {
  return std::cmp_greater(bytes, allowance_.load()) &&
         resident_bytes() + bytes > max_memory_bytes();
}

std::uint64_t Governor::batch_bytes(int threads) {
  // Less would only cost time: the limit is not kept that closely.
  constexpr std::uint64_t kFewestBytes = 256 << 10;
  const std::uint64_t room = max_memory_bytes() - std::min(max_memory_bytes(), resident_bytes());
  return std::max(kFewestBytes, room / 16 / threads);
}

std::string Governor::time_is_up() const {
  return fmt::format("the time limit of {} s was reached", timeout_);
}

void Governor::poll() {
  const double time = now();
  double due = next_check_.load(std::memory_order_relaxed);
  if (time < due) return;
  if (berth_ != nullptr) berth_->throw_if_stopped();
  if (timeout_ > 0 && time - timed_from_ > timeout_)
    throw TimeoutError(fmt::format("{} {}", time_is_up(), how_far()));
  if (!next_check_.compare_exchange(due, time + kSecondsBetweenChecks) && due != 0) return;
  look_for_room(0);

  if (!on_progress_) return;
  unless_busy(berth_ != nullptr ? *berth_->is_reporting : is_reporting_, [&] {
    if (time < next_report_) return;
    next_report_ = time + kSecondsBetweenReports;
    const Scope apart(nullptr);  // the callback may make calls of its own
    on_progress_({states_, time - start_, resident_bytes()});
  });
}

bool Governor::require(std::uint64_t bytes) {
  const auto wanted = static_cast<std::int64_t>(std::min<std::uint64_t>(bytes, INT64_MAX / 2));
  const bool looks = allowance_.fetch_sub(wanted, std::memory_order_relaxed) < wanted;
  if (looks) look_for_room(wanted);
  poll();
  return looks && wanted > allowance_.load(std::memory_order_relaxed);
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
  const auto lock = lock_stage();
  return states_ == 0 ? stage_ : fmt::format("{} at {} {}", stage_, states_.load(), unit_);
}

std::string Governor::brief_status() const {
  const auto lock = lock_stage();
  const std::uint64_t states = states_;
  if (states == 0) return stage_.substr(0, stage_.find(' '));
  if (states >= 10'000'000) return fmt::format("{}M", states / 1'000'000);
  return states >= 10'000 ? fmt::format("{}k", states / 1000) : std::to_string(states);
}

std::string Governor::how_far(std::uint64_t bytes) const {
  const std::string count = states_ == 0 ? "" : fmt::format("{} {}, ", states_.load(), unit_);
  return fmt::format("after {}{:.2f} s and {} of memory{}{}", count, now() - timed_from_,
                     format_bytes(bytes), stage_.empty() ? "" : ", while ", stage_);
}

void note_held_bytes(std::int64_t change) {
  if (current_governor != nullptr && current_governor->berth() != nullptr)
    current_governor->berth()->add_bytes(change);
}

void Pacer::poll() {
  work_ = 0;
  Governor* governor = governor_ != nullptr ? governor_ : Governor::current();
  if (governor == nullptr) return;
  governor->poll();
  if (governor_ != nullptr) governor->offer_turn();
}

}  // namespace powerset::detail

void powerset::within_limits(const Options& options, const std::function<void()>& work) {
  const detail::Governor governor(options);
  work();
}
