// What every step of one method of minimizing works with.
#pragma once

#include "determinize/job.hpp"
#include "language/minimal_dfa.hpp"
#include "minimize/method_clock.hpp"
#include "reduce/reductions.hpp"
#include "system/race.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

// What tests may set. None of it changes the result.
struct MinimizeTuning {
  Tuning search{};
  PassTuning passes{};
  std::uint64_t simulation_budget = kSimulationBudget;
  // On the fly: the states that two threads expand together, and those between two minimizations.
  State batch_states = 16;
  State fewest_between_minimizations = 500;
  double search_for_each_minimizing = 3;  // as a ratio of times
  std::size_t fewest_indexed = 16;        // subsets in a class
  double share_of_expanding = 0.5;        // from which on it keeps pace with a plain search
  // Brzozowski's second half: from so many states of the first half's DFA on, it goes by tiles.
  State fewest_tiled_states = 8192;
  // `auto`: how long the first method runs alone, and then each method's turn.
  double head_start_seconds = 0.005;
  double head_start_for_each_edge = 100e-9;
  double head_start_for_each_state = 1;  // in DFA states: so far, no method could do much better
  double turn_seconds = 0.004;
};

// The methods' times, and how often the paths ran that a wrong result would not betray.
struct MinimizeCounts : RaceCounts, RefinementCounts {
  void note_threads(int given) {
    for (int seen = fewest_threads; given < seen && !fewest_threads.compare_exchange(seen, given);)
      continue;
  }

  std::array<MethodTimes, 5> methods;               // in the order of their names, without `auto`
  Shared<int> fewest_threads = Team::kMostThreads;  // that a search got
  Shared<std::uint64_t> pruned_subsets;
  Shared<std::uint64_t> sliced_prunings;
  Shared<std::uint64_t> merged_states;       // by minimizing a partial DFA
  Shared<std::uint64_t> recognized_subsets;  // as lying between two equivalent ones
  Shared<std::uint64_t> shared_batches;
  Shared<std::uint64_t> shifts_to_on_the_fly;
  Shared<std::uint64_t> tiled_batches;
};

struct Effort {
  [[nodiscard]] RefinementEffort refining(Team& team) const {
    return {tuning.passes, counts, team, governor};
  }
  void begin(Phase phase, std::string stage) const {
    clock.enter(phase);
    governor.begin_stage(std::move(stage));
  }

  const Options& options;
  const MinimizeTuning& tuning;
  MinimizeCounts& counts;
  Governor& governor;
  MethodClock& clock;
  // Tells that the method has become so many times as likely to finish first.
  std::function<void(double)> gains = [](double /*factor*/) {};
  // Tells whether a search on the fly now looks as good as a plain one: it is nearly as fast for
  // each state, or it recognizes most new subsets.
  std::function<void(bool)> rivals_plain_search = [](bool /*does*/) {};
};

}  // namespace powerset::detail
