// Tasks that take turns at adding their new subsets, which so get their canonical numbers at once.
//
// Expanding and screening are nearly all of a task's work, and need no turn. What is left for it is
// a few nanoseconds for each new subset, on buckets that screening has just fetched. No slot is
// swapped or written twice. The turns cap the speedup, but for two threads nothing costs less.
#pragma once

#include <deque>

#include "determinize/schedules/tasks.hpp"

namespace powerset::detail {

class Relay : public TaskSchedule {
 public:
  using TaskSchedule::TaskSchedule;

 private:
  struct Task {
    std::size_t index;
    Batch* batch;
  };

  struct alignas(128) Lane {
    std::deque<Task> waiting;  // for their turns
    std::vector<Batch*> spare_batches;
    std::deque<Batch> own_batches;  // beside the worker's
  };

  std::size_t begin_stretch(std::size_t tasks, State states_each, const StateCost& cost) override;
  void work(Worker& worker) override;
  void end_stretch(std::size_t first_dropped) override;
  [[nodiscard]] bool has_turn(const Lane& lane) const;
  // Finishes the worker's tasks whose turn has come. False if the table must grow first.
  bool take_turns(Worker& worker);

  std::deque<Lane> lanes_;
  alignas(64) Shared<std::size_t> turn_ = 0;
  State next_number_ = 0;  // passed on with the turn
};

}  // namespace powerset::detail
