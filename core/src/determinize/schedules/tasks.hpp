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
  // Does tasks until none is left, or the stretch is paused.
  virtual void work(Worker& worker) = 0;
  // After the threads have met. Of the few tasks that are still under way, drops those from
  // `first_dropped` on, and finishes the others. It grows the table as needed.
  virtual void end_stretch(std::size_t first_dropped) = 0;

  // For begin_stretch(): a task with more candidates is dropped, and the stretch ends before it.
  void allow_candidates(std::uint64_t most) { most_candidates_ = most; }
  // Those of a task that the last stretch dropped for it, or 0.
  [[nodiscard]] std::uint64_t refused_candidates() const { return refused_candidates_; }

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
  std::uint64_t most_candidates_ = UINT64_MAX;
  Shared<std::uint64_t> refused_candidates_;
  Shared<std::size_t> first_dropped_ = 0;  // the earliest task that was too large
  Shared<bool> paused_ = false;
  alignas(64) Shared<std::size_t> next_task_ = 0;
};

}  // namespace powerset::detail
