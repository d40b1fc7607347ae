// Lets several methods work at one task, under one set of limits, until one of them finishes.
//
// Each runner has a thread of its own, and holds some of the cores for a turn. Its teams use only
// those. After its turn it hands them in, and each goes to the runner that has had the least time
// for its weight. So on many cores all run side by side, each with a share that follows its weight,
// and on one they take turns. A weight shrinks as its runner's memory grows.
//
// A runner may hold a race of its own. There one runs at a time, with all of that runner's cores.
#pragma once

#include <list>

#include "system/clock.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

using StatusHandler = std::function<void(const std::string&)>;

struct RaceCounts {
  Shared<std::uint64_t> hand_overs;   // to a runner that had no core
  Shared<std::uint64_t> joint_turns;  // that began while another runner was at work
  Shared<std::uint64_t> drop_outs;
};

class Race {
 public:
  // True once it has stored the task's result. False if it has seen that it cannot win.
  using Method = std::function<bool(Governor&)>;

  // The current governor keeps the time for all runners. Their teams have so many threads.
  Race(const Options& options, int threads, double turn_seconds, RaceCounts& counts,
       StatusHandler on_status);
  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race() = default;

  // Before run(), or from a runner. The first runner works on the caller's thread.
  // A method that cannot pause in its first `set_up` seconds waits as if it had had them already.
  void enter(std::string name, double weight, Method method, double set_up = 0);
  // From a runner. It does nothing if no runner has that name.
  void scale_weight(const std::string& name, double factor);

  // The first runner is alone for `head_start` seconds, and then until its governor has counted
  // more than `head_start_count`. No thread is made before that, and none is left afterwards.
  // Throws LimitError if all drop out, or if the time is up.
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

    [[nodiscard]] double burdened_weight() const;

    std::string name;
    double weight;
    Method method;
    Berth berth;
    Governor governor;
    Thread thread;
    bool has_begun = false;
    bool is_out = false;
    int cores = 0;
    bool was_serial = false;  // in its last turn
    double turn_ends = 0;
    double weighted_seconds = 0;
    double bytes = 0;  // after its last turn
    std::size_t known_drop_outs = 0;
    std::string last_words;  // why it is out
  };

  void work(Runner& runner);
  void offer_turn(Runner& runner);
  void offer_outer_turn(Runner& runner);
  void report_status();
  bool make_room(Runner& runner);
  void end_head_start();
  void book_time();
  void hand_in_cores(Runner& runner);
  Runner* next_for_a_core(double turn);
  void begin_turn(Runner& runner, double turn);
  void tell_cores(Runner& runner) const;
  [[nodiscard]] std::string statuses(bool is_brief) const;

  Options options_;
  const Governor* outer_ = Governor::current();
  int threads_;
  double turn_seconds_;
  RaceCounts& counts_;
  StatusHandler on_status_;
  Shared<bool> is_reporting_;
  double started_ = now();
  std::uint64_t head_start_count_ = 0;  // 0 once the head start is over

  Mutex mutex_;  // for all that follows
  Bell changed_;
  std::list<Runner> runners_;
  bool is_in_head_start_ = true;
  int cores_ = 1;  // that are handed out; 1 stands for all threads together
  double booked_until_ = 0;
  double next_status_ = 0;
  bool is_over_ = false;
  std::string winner_;
  std::vector<std::string> refusals_;  // of the methods that could not follow a switch
  std::size_t withdrawals_ = 0;        // of those that saw that they could not win
  std::size_t drop_outs_ = 0;
  std::exception_ptr failure_;
};

}  // namespace powerset::detail
