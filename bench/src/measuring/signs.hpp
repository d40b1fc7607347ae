// What the system did to a repetition: its page faults, its context switches and its time without a
// core. The processor's counters come with them.
#pragma once

#include <array>
#include <functional>

#include "app/json.hpp"
#include "measuring/counters.hpp"
#include "measuring/processes.hpp"

namespace powerset::bench {

// Where several processes make up a repetition, these fields are their sums.
inline constexpr std::array kSummedSigns = {"page_faults", "context_switches", "major_faults",
                                            "preemptions", "system_seconds",   "starved_seconds",
                                            "cycles",      "instructions",     "cache_misses"};

class Signs {
 public:
  // If child processes do the work, `children_starved` says how long they have lacked a core so
  // far.
  Signs(int threads, std::function<double()> children_starved);

  // A block is a row of calls. What is slow to read is only read around it.
  void begin_block();
  void begin_call() { add_reading(-1); }
  void end_call() { add_reading(1); }
  // The means for one call, which took `seconds`.
  app::Json end_block(double calls, double seconds);

 private:
  void add_reading(double sign);
  double starved_so_far();

  int threads_;
  std::function<double()> children_starved_;
  std::array<Counter, 3> counters_;
  Starvation starvation_;

  struct Sums {
    double faults = 0;
    double major_faults = 0;
    double switches = 0;
    double preemptions = 0;
    double user_seconds = 0;
    double system_seconds = 0;
    std::array<double, 3> counts{};  // not a number where the counter is missing
  };
  Sums sums_;
  double block_start_ = 0;
  double starved_before_ = 0;
  std::vector<double> stolen_before_;
};

}  // namespace powerset::bench
