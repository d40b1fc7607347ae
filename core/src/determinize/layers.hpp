// Breadth-first search by layers, which all variants but `textbook` start from.
//
// A narrow layer runs on one thread, batch by batch. A wide one runs in rounds, whose size keeps
// the successors in the cache: all threads expand, then the successors are merged, then all
// threads write rows. Variants differ in the merge.
#pragma once

#include "determinize/engine.hpp"

namespace powerset::detail {

// This base hashes in the parallel phase, and merges on one thread into the table.
class Merger {
 public:
  explicit Merger(Engine& engine) : engine_(engine) {}
  virtual ~Merger() = default;

  // The last step of a worker's expansion. `alone` says that merge_alone() follows.
  virtual void after_expanding(Worker& worker, bool alone);
  // Gives ids to one batch, on the calling thread.
  virtual void merge_alone(Worker& worker);
  // Gives ids to all workers' batches.
  virtual void merge_round();
  virtual void before_committing(Worker& /*worker*/) {}
  [[nodiscard]] virtual bool merges_in_parallel() const { return false; }

 protected:
  Engine& engine() { return engine_; }

 private:
  Engine& engine_;
};

void run_layers(Engine& engine, Merger& merger);

// Searches on the calling thread alone. With a larger team it stops at the first wide layer that
// would take the search past `patience` seconds. Returns that layer, or nothing if the DFA is done.
Frontier run_until_wide(Engine& engine, Merger& merger, double patience);

}  // namespace powerset::detail
