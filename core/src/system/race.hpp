// Lets several methods take turns at one task, under one set of limits, until one of them finishes.
//
// Each runner has a thread of its own as its stack, and only one runs at a time, with all the
// cores. So none repeats any work, and the memory that appears during a turn is that runner's. The
// next turn goes to the runner that has had the least time for its weight. A weight shrinks as its
// runner's memory grows. A runner may hold a race of its own, which stands still between its turns.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

#include "system/clock.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

using StatusHandler = std::function<void(const std::string&)>;

struct RaceCounts {
  std::atomic<std::uint64_t> hand_overs = 0;  // from one runner to another
  std::atomic<std::uint64_t> drop_outs = 0;
};

class Race {
 public:
  // True once it has stored the task's result. False if it has seen that it cannot win.
  using Method = std::function<bool(Governor&)>;

  // The current governor keeps the time for all runners.
  Race(const Options& options, double turn_seconds, RaceCounts& counts, StatusHandler on_status);
  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race();

  // Before run(), or from a runner. The first runner works on the caller's thread.
  // A method that cannot pause in its first `set_up` seconds waits as if it had had them already.
  void enter(std::string name, double weight, Method method, double set_up = 0);
  // From a runner. It does nothing if no runner has that name.
  void scale_weight(const std::string& name, double factor);

  // The first runner is alone for `head_start` seconds, and then until its governor has counted
  // more than `head_start_count`. No thread is made before that. Throws LimitError if all drop out,
  // or if the time is up.
  void run(double head_start, std::uint64_t head_start_count = 0);
  [[nodiscard]] const std::string& winner() const { return winner_; }

 private:
  struct Runner {
    Runner(std::string own_name, double own_weight, Method own_method, const Options& options,
           const Governor* outer)
        : name(std::move(own_name)),
          weight(own_weight),
          method(std::move(own_method)),
          governor(options, outer) {}

    std::string name;
    double weight;
    Method method;
    Governor governor;
    std::thread thread;
    bool has_begun = false;
    bool must_stop = false;
    bool is_out = false;
    double weighted_seconds = 0;
    double bytes = 0;
    std::string last_words;  // why it is out
  };

  void work(Runner& runner);
  void offer_turn(Runner& runner);
  void offer_outer_turn(Runner& runner);
  bool make_room(Runner& runner);
  void book_turn(Runner& runner);
  void pass_turn_on();
  void begin(Runner& runner);
  [[nodiscard]] std::string statuses(bool is_brief) const;

  Options options_;
  const Governor* outer_ = Governor::current();
  double turn_seconds_;
  RaceCounts& counts_;
  StatusHandler on_status_;
  double started_ = now();
  std::list<Runner> runners_;

  std::mutex mutex_;
  std::condition_variable changed_;
  Runner* running_ = nullptr;
  std::uint64_t head_start_count_ = 0;  // 0 once the head start is over
  double turn_began_ = 0;
  double turn_ends_ = 0;
  double bytes_at_turn_ = 0;
  double next_status_ = 0;
  bool is_over_ = false;
  std::string winner_;
  std::vector<std::string> refusals_;  // of the methods that could not follow a switch
  std::size_t withdrawals_ = 0;        // of those that saw that they could not win
  std::exception_ptr failure_;
};

}  // namespace powerset::detail
