#include "system/race.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace powerset::detail {
namespace {

// Unwinds a runner's stack. It is no std::exception, so that nothing else catches it.
struct Stopped {
  const Race* race;
};

}  // namespace

Race::Race(const Options& options, double turn_seconds, RaceCounts& counts, StatusHandler on_status)
    : options_(options),
      turn_seconds_(turn_seconds),
      counts_(counts),
      on_status_(std::move(on_status)) {
  if (on_status_) options_.on_progress = nullptr;
}

Race::~Race() {
  for (Runner& runner : runners_) {
    if (runner.thread.joinable()) runner.thread.join();
  }
}

void Race::enter(std::string name, double weight, Method method, double set_up) {
  const std::lock_guard lock(mutex_);
  Runner& runner =
      runners_.emplace_back(std::move(name), weight, std::move(method), options_, outer_);
  runner.weighted_seconds =
      (running_ == nullptr ? 0 : running_->weighted_seconds) + set_up / weight;
  runner.governor.set_rivals({[this] { return now() >= turn_ends_; },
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
  running_ = &runners_.front();
  running_->has_begun = true;
  turn_began_ = turn_ends_ = started_ + head_start;
  work(runners_.front());
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return is_over_; });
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
    if (stopped.race != this) failure = std::current_exception();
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
  } else if (!is_over_) {
    ++counts_.drop_outs;
    if (running_ == &runner) pass_turn_on();
  }
  changed_.notify_all();
}

void Race::offer_turn(Runner& runner) {
  if (outer_ != nullptr && outer_->is_turn_over()) offer_outer_turn(runner);
  if (now() < turn_ends_) return;
  if (on_status_ && now() >= std::max(next_status_, started_ + 0.1)) {
    next_status_ = now() + 0.1;
    on_status_(statuses(true));
  }
  if (head_start_count_ != 0 && runner.governor.count() <= head_start_count_) {
    turn_began_ = now();
    return;
  }
  std::unique_lock lock(mutex_);
  book_turn(runner);
  const double paused = turn_began_;
  pass_turn_on();
  changed_.notify_all();
  changed_.wait(lock, [&] { return running_ == &runner || runner.must_stop || is_over_; });
  runner.governor.note_wait(now() - paused);
  if (runner.must_stop || is_over_) throw Stopped{this};
}

// What the outer race's other runners take meanwhile is not booked here.
void Race::offer_outer_turn(Runner& runner) {
  {
    const std::lock_guard lock(mutex_);
    book_turn(runner);
  }
  const double paused = turn_began_;
  outer_->offer_turn();
  turn_began_ = now();
  runner.governor.note_wait(turn_began_ - paused);
  bytes_at_turn_ = static_cast<double>(resident_bytes());
}

// The runner with the most memory for its weight goes, which may be the one that asks.
bool Race::make_room(Runner& runner) {
  if (outer_ != nullptr && outer_->take_room_from_rivals()) return true;
  std::unique_lock lock(mutex_);
  book_turn(runner);
  Runner* greediest = &runner;
  for (Runner& other : runners_) {
    if (other.has_begun && !other.is_out &&
        other.bytes / other.weight > greediest->bytes / greediest->weight)
      greediest = &other;
  }
  if (greediest == &runner) return false;
  greediest->must_stop = true;
  changed_.notify_all();
  changed_.wait(lock, [&] { return greediest->is_out; });
  bytes_at_turn_ = static_cast<double>(resident_bytes());
  return true;
}

void Race::book_turn(Runner& runner) {
  // At this size a runner has half of its weight left.
  constexpr double kLargeBytes = 1.5e9;
  const auto bytes = static_cast<double>(resident_bytes());
  if (bytes_at_turn_ == 0) bytes_at_turn_ = bytes;  // a tiny call never reads it
  runner.bytes = std::max(0.0, runner.bytes + bytes - std::exchange(bytes_at_turn_, bytes));
  const double burden = 1 + (runner.bytes / kLargeBytes) * (runner.bytes / kLargeBytes);
  const double time = now();
  runner.weighted_seconds +=
      std::max(0.0, time - std::exchange(turn_began_, time)) * burden / runner.weight;
}

void Race::pass_turn_on() {
  // Later turns are longer, since each change of runner empties the caches.
  constexpr double kLongestTurns = 16;
  head_start_count_ = 0;
  for (const Runner* before = running_;;) {
    running_ = nullptr;
    for (Runner& runner : runners_) {
      if (!runner.is_out &&
          (running_ == nullptr || runner.weighted_seconds < running_->weighted_seconds))
        running_ = &runner;
    }
    if (running_ == nullptr) {
      is_over_ = true;
      return;
    }
    counts_.hand_overs += running_ != before ? 1 : 0;
    turn_began_ = now();
    turn_ends_ =
        turn_began_ + turn_seconds_ * std::clamp(4 * (turn_began_ - started_), 1.0, kLongestTurns);
    bytes_at_turn_ = static_cast<double>(resident_bytes());
    if (!running_->has_begun) begin(*running_);
    if (!running_->is_out) return;
  }
}

void Race::begin(Runner& runner) {
  runner.has_begun = true;
  try {
    runner.thread = std::thread([this, &runner] { work(runner); });
  } catch (const std::system_error&) {
    runner.is_out = true;
    runner.last_words = "the system's limit on threads was reached";
  }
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
