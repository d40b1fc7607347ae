// Enforces the limits of one call and reports its progress. Thread-safe.
//
// Memory is judged by the resident size of the process, so it covers every container alike. It is
// read about once a millisecond, and sooner once much has been asked for.
//
// A governor is the current one of its thread while it lives, and a Team passes it on to its tasks.
// The containers ask the current governor before they grow, so every step obeys its caller's
// limits, whether it knows of them or not. A new governor stays within the limits of the one before
// it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "powerset/options.hpp"
#include "system/berth.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"
#include "system/shared.hpp"
#include "system/switches.hpp"

namespace powerset::detail {

class Governor {
 public:
  // State numbers have 32 bits, and each thread may leave a block of them unused.
  static constexpr std::uint64_t kMostStates = 3'000'000'000;

  // Makes a governor, or none, the thread's current one for a while.
  class Scope {
   public:
    explicit Scope(Governor* governor);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Governor* before_;
  };

  explicit Governor(const Options& options = {});
  // For work on another thread, which needs a Scope to make it current. `outer` may be null.
  Governor(const Options& options, const Governor* outer);

  // Null outside any limits.
  static Governor* current();

  // Those of its own options: they are not passed on to a governor after it.
  [[nodiscard]] const Switches& switches() const { return switches_; }

  // For steps that take no options, such as reading and writing. 0 is the default of Options.
  [[nodiscard]] int threads() const { return threads_; }

  // When it was made, on the clock of now().
  [[nodiscard]] double start() const { return start_; }
  // "the time limit of 2 s was reached".
  [[nodiscard]] std::string time_is_up() const;

  // The limit on states applies to each count, the others to the whole call.
  void begin_count(const char* unit = "DFA states") {
    const auto lock = lock_stage();
    states_.store(0, std::memory_order_relaxed);
    unit_ = unit;
  }
  // What a limit's message says is going on, such as "minimizing". The count starts again. Not
  // while threads are at work.
  void begin_stage(std::string stage) {
    begin_count();
    const auto lock = lock_stage();
    stage_ = std::move(stage);
  }
  [[nodiscard]] std::uint64_t count() const { return states_; }
  // The stage and its count.
  [[nodiscard]] std::string status() const;
  // The count alone, rounded, or else the stage's first word.
  [[nodiscard]] std::string brief_status() const;

  // For work that races other work under the same limits.
  struct Rivals {
    std::function<bool()> is_turn_over{};
    std::function<void()> offer_turn{};
    std::function<bool()> make_room{};  // says whether one of them has given up its memory
  };
  void join_race(Berth& berth, Rivals rivals) {
    berth_ = &berth;
    rivals_ = std::move(rivals);
  }
  // Null outside a race. A governor after it has the same.
  [[nodiscard]] Berth* berth() const { return berth_; }
  [[nodiscard]] bool is_turn_over() const { return rivals_.is_turn_over && rivals_.is_turn_over(); }
  [[nodiscard]] bool take_room_from_rivals() const {
    return rivals_.make_room && rivals_.make_room();
  }
  // It may wait for long, so no other thread of the work may be busy.
  void offer_turn() const {
    if (rivals_.offer_turn) rivals_.offer_turn();
  }
  void note_wait(double seconds) {
    waited_ += seconds;
    if (on_wait_) on_wait_(seconds);
  }
  void on_wait(std::function<void(double)> handler) { on_wait_ = std::move(handler); }
  // A clock that stands still during the rivals' turns.
  [[nodiscard]] double own_time() const { return now() - waited_; }

  // The time that other threads have given to its teams' steps. Only its own thread may call these.
  void note_helpers_seconds(double seconds) { helpers_seconds_ += seconds; }
  double take_helpers_seconds() { return std::exchange(helpers_seconds_, 0); }

  // Each of these throws LimitError, and stops a runner that has lost. The count is exact once
  // every thread has reported.
  void count_states(std::uint64_t count);
  void add_states(std::uint64_t count) {
    count_states(count);
    poll();
  }
  void poll();
  // Returns whether that is much of what was left. Such memory should be touched at once, or the
  // next request would be granted the same room.
  bool require(std::uint64_t bytes);
  [[noreturn]] void fail_for_lack_of_memory() const;

  // Whether require() would fail, or take memory from rivals.
  bool is_short_of(std::uint64_t bytes);
  // What the successors of one batch may take, if so many threads each hold a few batches.
  std::uint64_t batch_bytes(int threads);

  // The default is read from the system on first use, which a tiny call never reaches.
  std::uint64_t max_memory_bytes();

 private:
  [[nodiscard]] std::string how_far(std::uint64_t bytes = resident_bytes()) const;
  // Only a race reads the stage from another thread.
  [[nodiscard]] std::unique_lock<Mutex> lock_stage() const {
    return berth_ != nullptr ? std::unique_lock(stage_mutex_) : std::unique_lock<Mutex>();
  }
  // Reads the resident size. Throws unless so much more fits.
  void look_for_room(std::uint64_t bytes);

  Switches switches_;
  std::optional<Scope> scope_;
  mutable Mutex stage_mutex_;
  std::string stage_;
  const char* unit_ = "DFA states";
  Berth* berth_ = nullptr;
  Rivals rivals_;
  std::function<void(double)> on_wait_;
  double waited_ = 0;
  double helpers_seconds_ = 0;
  int threads_;
  std::uint64_t max_states_;
  std::uint64_t stated_memory_;  // 0 for the default
  Shared<std::uint64_t> max_memory_;
  double start_;
  double timeout_;
  double timed_from_;
  std::function<void(const Progress&)> on_progress_;

  // Every thread writes the count, so it has a cache line to itself.
  [[maybe_unused]] std::array<char, 56> before_states_{};
  Shared<std::uint64_t> states_;
  [[maybe_unused]] std::array<char, 56> after_states_{};
  Shared<std::int64_t> allowance_;  // what is granted without reading the resident size again
  Shared<double> next_check_;
  Shared<bool> is_reporting_;
  double next_report_;
};

// Tells the current runner of a race, if there is one, that its containers have grown or shrunk.
void note_held_bytes(std::int64_t change);

// Polls a governor from a tight loop of one thread, once in many steps.
class Pacer {
 public:
  static constexpr std::uint64_t kWorkBetweenPolls = 8192;

  explicit Pacer(Governor& governor) : governor_(&governor) {}
  // For the current governor, if there is one. Other threads may be at work, so it offers no turns.
  Pacer() = default;

  // Says whether it has polled.
  bool step(std::uint64_t work = 1) {
    work_ += work;
    if (work_ < kWorkBetweenPolls) [[likely]] {
      return false;
    }
    poll();
    return true;
  }

 private:
  void poll();

  Governor* governor_ = nullptr;
  std::uint64_t work_ = 0;
};

}  // namespace powerset::detail
