// Tasks that number their new subsets canonically, without any thread waiting for another.
//
// A task passes three steps on its thread:
//   1. Expand its states, and look the successors up in the shared table. New ones are claimed.
//   2. Once all earlier tasks have claimed, their counts give its first number. Number its claims.
//   3. Once all earlier tasks are numbered, write its rows.
// A thread does not wait between the steps: it takes another task. Usually a task's second step
// follows within microseconds, while the buckets that it claimed are still in the cache and the
// TLB.
//
// How far "all earlier tasks" reaches is kept in two shared marks. Whoever finds that one can move
// on moves it for all, so each task is looked at by one thread, however many there are.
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
  struct Task {
    std::size_t index;
    std::unique_ptr<Batch> batch;
  };

  // One thread's tasks.
  struct alignas(128) Lane {
    std::optional<std::size_t> claiming;  // the task that is in the worker's own batch
    std::deque<Task> unwritten;           // oldest first
    std::size_t numbered = 0;             // how many of them
    std::vector<std::unique_ptr<Batch>> spare_batches;
    Arena log;
  };

  // All tasks before it have reached its stage.
  // NOLINTNEXTLINE(*.Padding): it keeps what threads write apart from what they only read.
  struct alignas(64) Mark {
    Shared<std::size_t> word;  // twice its place, and one more while a thread moves it
    State next_number = 0;     // of the first claim from there on
    // Higher in each stretch, so that no task's needs clearing.
    alignas(64) std::uint32_t stage = 0;
  };

  std::size_t begin_stretch(std::size_t tasks, State states_each, const StateCost& cost) override;
  void work(Worker& worker) override;
  void end_stretch(std::size_t first_dropped) override;
  bool claim(Worker& worker);
  void drop_tasks(Worker& worker, std::size_t first);
  // Returns the mark's place. If that is not past the task, it first moves the mark as far as it
  // can.
  std::size_t move_past(Mark& mark, std::size_t task);
  // Each takes its step for those of the worker's tasks that lie before `end`.
  void number_tasks(Worker& worker, std::size_t end);
  void write_tasks(Worker& worker, std::size_t end);
  void advance(Worker& worker);

  Mark claimed_;
  Mark numbered_;
  Claims claims_;
  std::vector<Lane> lanes_;
  std::vector<Shared<State>> first_numbers_;
  std::size_t tasks_in_stretch_ = 0;
};

}  // namespace powerset::detail
