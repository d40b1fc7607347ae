// Enforces the limits of one command and reports its progress. Thread-safe.
//
// Memory is judged by the resident size of the process, read at most once a millisecond, so it
// covers every container alike. A step that takes much at once announces it with require().
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>

#include "powerset/options.hpp"
#include "system/resources.hpp"

namespace powerset::detail {

class Governor {
 public:
  // State numbers have 32 bits, and each thread may leave a block of them unused.
  static constexpr std::uint64_t kMostStates = 3'000'000'000;

  explicit Governor(const Options& options = {});

  // When the time limit began, on the clock of now().
  [[nodiscard]] double start() const { return start_; }

  // The limit on states applies to each DFA, the others to the whole command.
  void begin_dfa() { states_.store(0, std::memory_order_relaxed); }
  // What a limit's message says is going on, such as "minimizing". Not while threads are at work.
  void begin_stage(std::string stage) { stage_ = std::move(stage); }
  // The stage and its count of DFA states.
  [[nodiscard]] std::string status() const;
  // The count alone, rounded, or else the stage's first word.
  [[nodiscard]] std::string brief_status() const;

  // For work that takes turns with other work under the same limits.
  struct Rivals {
    double start = 0;  // when the time limit began, on the clock of now()
    std::function<void()> offer_turn{};
    std::function<bool()> make_room{};  // says whether one of them has given up its memory
  };
  void set_rivals(Rivals rivals) {
    start_ = rivals.start;
    rivals_ = std::move(rivals);
  }
  // It may wait for long, so no other thread of the work may be busy.
  void offer_turn() const {
    if (rivals_.offer_turn) rivals_.offer_turn();
  }

  // Each of these throws LimitError. The count is exact once every thread has reported.
  void count_states(std::uint64_t count);
  void add_states(std::uint64_t count) {
    count_states(count);
    poll();
  }
  void poll();
  void require(std::uint64_t bytes);
  [[noreturn]] void fail_for_lack_of_memory() const;

  // Whether require() would fail, or take memory from rivals.
  bool is_short_of(std::uint64_t bytes);

  // The default is read from the system on first use, which a tiny call never reaches.
  std::uint64_t max_memory_bytes();

 private:
  [[nodiscard]] std::string how_far(std::uint64_t bytes = resident_bytes()) const;

  bool has_room_for(std::uint64_t bytes);

  std::string stage_;
  Rivals rivals_;
  std::uint64_t max_states_;
  std::atomic<std::uint64_t> max_memory_;
  double timeout_;
  std::function<void(const Progress&)> on_progress_;
  double start_;
  std::atomic<std::uint64_t> states_ = 0;
  std::atomic<double> next_check_;
  std::mutex checking_;
  double next_report_;
};

// Polls the governor from a tight loop of one thread, once in many steps.
class Pacer {
 public:
  explicit Pacer(Governor& governor) : governor_(governor) {}

  void step(std::uint64_t work = 1) {
    work_ += work;
    if (work_ < kWorkBetweenPolls) return;
    work_ = 0;
    governor_.poll();
    governor_.offer_turn();
  }

 private:
  static constexpr std::uint64_t kWorkBetweenPolls = 8192;
  Governor& governor_;
  std::uint64_t work_ = 0;
};

}  // namespace powerset::detail
