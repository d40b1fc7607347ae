// Tasks that number their new subsets canonically, without any step that only one thread can take.
//
// A task passes three steps on its thread:
//   1. Expand its states, and look the successors up in the shared table. New ones are claimed.
//   2. Once all earlier tasks have claimed, their counts give its first number. Number its claims.
//   3. Once all earlier tasks are numbered, write its rows.
// A thread does not wait between the steps: it takes another task. Usually a task's second step
// follows within microseconds, while the buckets that it claimed are still in the cache and the
// TLB.
#pragma once

#include <deque>

#include "determinize/schedules/tasks.hpp"
#include "subsets/table/claims.hpp"

namespace powerset::detail {

class Pipeline : public TaskSchedule {
 public:
  explicit Pipeline(Engine& engine)
      : TaskSchedule(engine), claims_(engine.store(), engine.table()) {}

 private:
  enum class Stage : std::uint8_t { kOpen, kClaimed, kNumbered };

  struct alignas(64) Progress {
    Shared<Stage> stage = Stage::kOpen;
  };

  struct Task {
    std::size_t index;
    std::unique_ptr<Batch> batch;
  };

  // One thread's tasks, and what it knows of the others'.
  struct alignas(128) Lane {
    std::optional<std::size_t> claiming;  // the task that is in the worker's own batch
    std::deque<Task> unwritten;           // oldest first
    std::size_t numbered = 0;             // how many of them
    std::size_t claimed_below = 0;        // all tasks before this one have claimed
    State next_number = 0;                // of that task's first claim
    std::size_t numbered_below = 0;
    std::vector<std::unique_ptr<Batch>> spare_batches;
    Arena log;
  };

  std::size_t begin_stretch(std::size_t tasks, State states_each, const StateCost& cost) override;
  void work(Worker& worker) override;
  void finish_after_pause(std::size_t first_dropped) override;
  bool claim(Worker& worker);
  void drop_tasks(Worker& worker, std::size_t first);
  // Takes the worker's tasks as far as they can go. Says whether all are written.
  bool advance(Worker& worker);

  Claims claims_;
  std::vector<Lane> lanes_;
  std::vector<Progress> progress_;
};

}  // namespace powerset::detail
