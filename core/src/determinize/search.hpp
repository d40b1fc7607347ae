// The breadth-first search by layers that every variant but `textbook` runs.
//
// States are expanded in the order of their numbers, and a new subset gets the next number. So the
// result is canonical as it stands. A narrow layer runs on one thread, batch by batch. A wide one
// goes to the variant's schedule, which gives the same numbers on many threads.
#pragma once

#include "determinize/engine.hpp"

namespace powerset::detail {

// What a variant may do in its own way. As it stands, everything happens on the calling thread.
class Schedule {
 public:
  explicit Schedule(Engine& engine) : engine_(engine) {}
  virtual ~Schedule() = default;

  // The last step of expanding, and the merge that follows it on one thread.
  virtual void hash(Candidates& candidates) { engine_.hash(candidates); }
  virtual void merge_alone(Candidates& candidates) { engine_.intern_alone(candidates); }

  // Asked before each step in a wide layer. `rest` are the layer's states without a row.
  virtual bool wants_threads(IdRange /*rest*/) { return true; }
  // Expands the first states of the range on all threads, and shortens it. A team of one is never
  // asked to.
  virtual void share(IdRange& /*range*/) { throw Error("this schedule has no shared step"); }
  [[nodiscard]] virtual bool merges_in_parallel() const { return false; }

 protected:
  Engine& engine() { return engine_; }
  Team& team() { return engine_.job().team; }

 private:
  Engine& engine_;
};

// Preparing steps that wait until the search has cost enough.
class Postponed {
 public:
  virtual ~Postponed() = default;
  // The search calls restarts() when exactly so many states have their rows. kNoState for never.
  [[nodiscard]] virtual State next_look() const = 0;
  virtual bool restarts(Engine& engine) = 0;
};

// Fills an empty engine, unless it ends with a regret. It starts the threads itself.
Regret search(Engine& engine, Schedule& schedule, Postponed* postponed = nullptr);

}  // namespace powerset::detail
