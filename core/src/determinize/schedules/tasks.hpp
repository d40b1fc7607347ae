// Shares a stretch of a layer out as small consecutive tasks, which threads take from one counter.
// They meet only at the stretch's end, or for the table to grow.
#pragma once

#include <optional>

#include "determinize/search.hpp"

namespace powerset::detail {

class TaskSchedule : public Schedule {
 public:
  using Schedule::Schedule;

  void share(IdRange& range) override;
  [[nodiscard]] bool merges_in_parallel() const override { return true; }

 protected:
  // Before the threads start. Returns how many of the tasks it can take on.
  virtual std::size_t begin_stretch(std::size_t tasks, State states_each,
                                    const StateCost& cost) = 0;
  // Does tasks until none is left, and its own are finished or the stretch is paused.
  virtual void work(Worker& worker) = 0;
  // Of the few tasks that were under way, drops those from `first_dropped` on, and finishes the
  // others on this thread. It grows the table as needed.
  virtual void finish_after_pause(std::size_t first_dropped) = 0;

  // Expands the next task's states into the batch, and returns its index.
  std::optional<std::size_t> expand_next_task(Worker& worker, Batch& batch);
  // No more tasks are handed out, and nobody waits any longer.
  void pause() { paused_ = true; }

  // Only a task that a running thread has taken may be waited for.
  template <class Ready>
  void wait_unless_paused(Worker& worker, Ready ready) {
    Team::wait_until([&] { return paused_ || ready(); });
    worker.clock.resume();
  }

 private:
  State states_for_task(IdRange range, int threads, const StateCost& cost);

  IdRange stretch_;
  State states_each_ = 0;
  std::size_t tasks_ = 0;
  Shared<std::size_t> first_dropped_ = 0;  // the earliest task that was too large
  Shared<bool> paused_ = false;
  alignas(64) Shared<std::size_t> next_task_ = 0;
};

}  // namespace powerset::detail
