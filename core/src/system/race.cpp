#include "system/race.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace powerset::detail {

double Race::Runner::burdened_weight() const {
  // At this size a runner has half of its weight left.
  constexpr double kLargeBytes = 1.5e9;
  return weight / (1 + (bytes / kLargeBytes) * (bytes / kLargeBytes));
}

Race::Race(const Options& options, int threads, double turn_seconds, RaceCounts& counts,
           StatusHandler on_status)
    : options_(options),
      threads_(threads),
      turn_seconds_(turn_seconds),
      counts_(counts),
      on_status_(std::move(on_status)) {
  if (on_status_) options_.on_progress = nullptr;
}

void Race::enter(std::string name, double weight, Method method, double set_up) {
  const std::lock_guard lock(mutex_);
  std::optional<double> least;
  for (const Runner& other : runners_) {
    if (other.cores != 0) least = std::min(least.value_or(INFINITY), other.weighted_seconds);
  }
  Runner& runner =
      runners_.emplace_back(std::move(name), weight, std::move(method), options_, outer_);
  runner.weighted_seconds = least.value_or(0) + set_up / weight;
  Berth* outer = runner.berth.outer = runner.governor.berth();
  runner.berth.is_reporting = outer != nullptr ? outer->is_reporting : &is_reporting_;
  runner.governor.join_race(runner.berth, {[&runner] { return now() >= runner.turn_ends; },
                                           [this, &runner] { offer_turn(runner); },
                                           [this, &runner] { return make_room(runner); }});
  runner.governor.begin_stage("waiting");
}

void Race::scale_weight(const std::string& name, double factor) {
  const std::lock_guard lock(mutex_);
  for (Runner& runner : runners_) runner.weight *= runner.name == name ? factor : 1;
}

void Race::run(double head_start, std::uint64_t head_start_count) {
  head_start_count_ = head_start_count;
  Runner& first = runners_.front();
  first.has_begun = true;
  first.cores = 1;
  tell_cores(first);
  booked_until_ = first.turn_ends = started_ + head_start;
  work(first);
  std::unique_lock lock(mutex_);
  changed_.sleep_until(lock, [&] { return is_over_; });
  // A runner may still enter others, though they never begin.
  for (Runner& runner : runners_) {
    lock.unlock();
    runner.thread.join();
    lock.lock();
  }
  if (!winner_.empty()) return;
  if (failure_) std::rethrow_exception(failure_);
  if (!refusals_.empty() && refusals_.size() + withdrawals_ == runners_.size())
    throw SwitchError(refusals_.front());
  throw LimitError(std::string("every method reached a limit.").append(statuses(false)));
}

void Race::work(Runner& runner) {
  bool has_won = false;
  bool has_withdrawn = false;
  std::string last_words = "it could not have won";
  bool is_late = false;
  bool is_refused = false;
  std::exception_ptr failure;
  try {
    const Governor::Scope scope(&runner.governor);
    has_won = runner.method(runner.governor);
    has_withdrawn = !has_won;
  } catch (const Stopped& stopped) {
    if (stopped.berth != &runner.berth) failure = std::current_exception();
    last_words = fmt::format("it gave its memory up to the others at the memory limit, while {}",
                             runner.governor.status());
  } catch (const TimeoutError&) {
    is_late = true;
  } catch (const SwitchError& error) {
    last_words = error.what();
    is_refused = true;
  } catch (const LimitError& error) {
    last_words = error.what();
  } catch (const std::bad_alloc&) {
    last_words =
        fmt::format("the system's memory limit was reached while {}", runner.governor.status());
  } catch (...) {
    failure = std::current_exception();
  }
  runner.method = nullptr;  // and with it what only this runner still needed

  const std::lock_guard lock(mutex_);
  if (is_late && !is_over_) {
    failure =
        std::make_exception_ptr(TimeoutError(runner.governor.time_is_up() + "." + statuses(false)));
  }
  runner.is_out = true;
  withdrawals_ += has_withdrawn ? 1 : 0;
  if (is_refused) refusals_.push_back(last_words);
  runner.last_words = std::move(last_words);
  if (!is_over_ && (has_won || failure)) {
    is_over_ = true;
    if (has_won) winner_ = runner.name;
    failure_ = failure;
    for (Runner& other : runners_) other.berth.must_stop = true;
  } else if (!is_over_) {
    ++drop_outs_;
    ++counts_.drop_outs;
    hand_in_cores(runner);
  }
  changed_.ring();
}

void Race::offer_turn(Runner& runner) {
  if (outer_ != nullptr && outer_->is_turn_over()) offer_outer_turn(runner);
  if (now() < runner.turn_ends) return;
  std::unique_lock lock(mutex_);
  runner.berth.throw_if_stopped();
  report_status();
  if (head_start_count_ != 0 && runner.governor.count() <= head_start_count_) {
    booked_until_ = now();
    return;
  }
  const double paused = now();
  hand_in_cores(runner);
  changed_.sleep_until(lock, [&] { return runner.cores != 0 || runner.berth.must_stop; });
  runner.governor.note_wait(now() - paused);
  runner.berth.throw_if_stopped();
}

// What the outer race's other runners take meanwhile is not booked here.
void Race::offer_outer_turn(Runner& runner) {
  std::unique_lock lock(mutex_);
  book_time();
  lock.unlock();
  const double paused = now();
  outer_->offer_turn();
  lock.lock();
  runner.governor.note_wait(now() - paused);
  booked_until_ = std::max(booked_until_, now());
}

void Race::report_status() {
  if (!on_status_ || now() < std::max(next_status_, started_ + 0.1)) return;
  unless_busy(*runners_.front().berth.is_reporting, [&] {
    next_status_ = now() + 0.1;
    on_status_(statuses(true));
  });
}

// The runner with the most memory for its weight goes, which may be the one that asks.
bool Race::make_room(Runner& runner) {
  if (outer_ != nullptr && outer_->take_room_from_rivals()) return true;
  std::unique_lock lock(mutex_);
  runner.berth.throw_if_stopped();
  // Another may have gone since this one looked at the memory.
  if (std::exchange(runner.known_drop_outs, drop_outs_) != drop_outs_) return true;
  // One that is going already still counts with what it had.
  const auto greed = [](const Runner& own) {
    return std::max(own.bytes, static_cast<double>(own.berth.bytes.load())) / own.weight;
  };
  runner.bytes = static_cast<double>(runner.berth.bytes.load());
  Runner* greediest = &runner;
  for (Runner& other : runners_) {
    if (other.has_begun && !other.is_out && greed(other) > greed(*greediest)) greediest = &other;
  }
  if (greediest == &runner) return false;
  greediest->berth.must_stop = true;
  changed_.ring();
  changed_.sleep_until(lock, [&] { return greediest->is_out || runner.berth.must_stop; });
  runner.berth.throw_if_stopped();
  return true;
}

// Counting the cores reads files of the system, which a tiny call can do without.
void Race::end_head_start() {
  head_start_count_ = 0;
  const Runner& first = runners_.front();
  if (threads_ > 1 && first.berth.outer == nullptr &&
      first.governor.switches().allows(Step::kSideBySide, true))
    cores_ = std::min(threads_, usable_cores());
}

void Race::book_time() {
  const double seconds = std::max(0.0, now() - booked_until_);
  booked_until_ += seconds;
  for (Runner& runner : runners_) {
    const int used = runner.was_serial ? std::min(1, runner.cores) : runner.cores;
    runner.weighted_seconds += seconds * used / runner.burdened_weight();
  }
}

void Race::hand_in_cores(Runner& runner) {
  // Later turns are longer, since each change of runner empties the caches.
  constexpr double kLongestTurns = 16;
  runner.bytes = std::max(0.0, static_cast<double>(runner.berth.bytes.load()));
  if (runner.cores != 0) runner.was_serial = !runner.berth.has_asked.exchange(false);
  book_time();
  if (std::exchange(is_in_head_start_, false)) {
    end_head_start();
    booked_until_ = now();
  }
  const double turn = turn_seconds_ * std::clamp(4 * (now() - started_), 1.0, kLongestTurns);
  runner.cores = 0;
  int free = cores_;
  for (const Runner& other : runners_) free -= other.cores;
  bool wakes = false;
  while (free > 0) {
    Runner* next = next_for_a_core(turn);
    if (next == nullptr) {
      is_over_ = true;
      return;
    }
    ++next->cores;
    tell_cores(*next);
    if (next->cores == 1) {
      begin_turn(*next, turn);
      if (free != cores_) ++counts_.joint_turns;
      if (next != &runner) ++counts_.hand_overs;
      wakes = wakes || next != &runner;
    }
    free -= next->is_out ? 0 : 1;
  }
  if (wakes) changed_.ring();
}

// Two methods on a core each waste less than one on two. So a runner gets more than its share only
// if no other can use the core, and one that has no parallel work keeps nobody waiting.
Race::Runner* Race::next_for_a_core(double turn) {
  double weights = 0;
  int left = 0;
  for (const Runner& runner : runners_) {
    weights += runner.is_out ? 0 : runner.burdened_weight();
    left += runner.is_out ? 0 : 1;
  }
  const auto rank = [&](const Runner& runner) {
    const double weight = runner.burdened_weight();
    const double share = runner.was_serial && left > cores_ ? 1 : cores_ * weight / weights;
    return std::tuple(runner.is_out, runner.cores >= share,
                      runner.weighted_seconds + runner.cores * turn / weight);
  };
  return left == 0 ? nullptr : &*std::ranges::min_element(runners_, {}, rank);
}

void Race::begin_turn(Runner& runner, double turn) {
  runner.turn_ends = now() + turn;
  if (std::exchange(runner.has_begun, true)) return;
  try {
    runner.thread.start([this, &runner] { work(runner); });
  } catch (const std::system_error&) {
    runner.is_out = true;
    runner.cores = 0;
    runner.last_words = "the system's limit on threads was reached";
  }
}

void Race::tell_cores(Runner& runner) const {
  runner.berth.cores = runner.cores == cores_ ? INT_MAX : runner.cores;
}

std::string Race::statuses(bool is_brief) const {
  std::string text;
  for (const Runner& runner : runners_) {
    if (is_brief) {
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", runner.name,
                          runner.is_out ? "out" : runner.governor.brief_status());
    } else {
      text += fmt::format("\n  {}: {}", runner.name,
                          runner.is_out ? runner.last_words : runner.governor.status());
    }
  }
  return text;
}

}  // namespace powerset::detail
