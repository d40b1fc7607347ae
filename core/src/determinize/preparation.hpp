// The steps between grouping the symbols and the search, and the one rule that says when each runs.
//
// Nobody knows what merging twins will gain before it is done, nor what an encoding that takes a
// pass over a large graph will. So such a step may spend only a share of what the search has cost,
// or is sure to cost. Until then the search runs without it, and starts again if the step proves
// to gain. Costs come from cost_model.hpp and not from a clock, so every run takes the same route.
#pragma once

#include "determinize/search.hpp"
#include "determinize/waiting_states.hpp"

namespace powerset::detail {

class Preparation final : public Postponed {
 public:
  Preparation(Job& job, Plan::Use use, PreparedGraph prepared);

  // For the first search, and for each one after a restart.
  Choice choose();
  // Returns the reason for the restart.
  std::string_view learn_from(Regret regret);

  [[nodiscard]] State next_look() const override { return next_look_; }
  bool restarts(Engine& engine) override;

 private:
  Choice choose_anew();
  Choice compared(const SubsetSample& sample);
  Choice as_forced();
  [[nodiscard]] bool forbids_clusters() const;
  [[nodiscard]] bool affords(double price) const;
  bool affords_twins();
  bool merge_next_twins();
  bool gains_by_twins(WaitingStates& sample, IdRange waiting);
  SubsetSample pilot();
  PreparedGraph folded();

  // The twins that have not been looked for yet.
  enum class Unsought : std::uint8_t { kAll, kLooping, kNone };

  Job& job_;
  RouteLog& log_;
  const Switches& switches_;
  PreparedGraph prepared_;
  std::optional<PreparedGraph> searched_;  // if that has lost twins since the search began
  bool can_restart_;
  bool allows_trees_;
  bool allows_lists_ = true;
  bool allows_bits_ = true;  // unless lists are given up too
  RowsSeen rows_ = RowsSeen::kNone;
  Unsought unsought_ = Unsought::kAll;
  std::uint64_t bundles_ = 0;  // counted once the price depends on them
  bool is_provisional_;        // the graph is walked as it is, and no encoding has been chosen
  std::optional<Choice> next_choice_;

  // In nanoseconds. Searches that were given up count too.
  double spent_ = 0;
  double sure_ = 0;  // beyond that
  double per_state_ = 0;
  double per_state_when_compared_ = 0;
  State known_states_ = 0;
  State last_look_ = 0;
  State next_look_ = kNoState;
};

}  // namespace powerset::detail
