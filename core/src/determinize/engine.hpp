// The kernels and stores that every schedule shares, so that a curve shows the schedule alone.
//
// A batch goes expand -> hash -> intern -> commit. Each worker may take these steps at the same
// time as the others; grow() and the steps named "alone" need the others to stand still.
#pragma once

#include <memory>
#include <vector>

#include "determinize/job.hpp"
#include "determinize/plan.hpp"
#include "subsets/intern.hpp"

namespace powerset::detail {

struct alignas(128) Worker {
  int index;
  Batch batch;
  PhaseClock clock;
  Inserter inserter{};
  std::unique_ptr<Kernel> kernel{};  // made by the worker's own thread, if it ever gets work
  std::uint64_t expanded_states = 0;
  std::uint64_t reported_states = 0;
  std::uint64_t unreported_work = 0;
};

using Frontier = std::vector<IdRange>;

class Engine {
 public:
  Engine(Job& job, const Plan& plan);

  Job& job() { return job_; }
  Worker& worker(int index) { return *workers_[index]; }
  KeyStore& store() { return store_; }
  DfaRows& rows() { return rows_; }
  [[nodiscard]] const SymbolClasses& classes() const { return plan_.classes(); }

  // Puts the start subset into worker 0's batch. Interned first, it gets number 0.
  Worker& load_start();
  // Appends the successors of the range's first states to the worker's batch, and shortens it.
  void expand(Worker& worker, IdRange& range);
  void hash(Candidates& candidates) const { hash_candidates(candidates, job_.tuning.hash_mask); }
  // False if it paused for grow().
  bool intern_shared(Worker& worker, Candidates& candidates) {
    return intern_candidates(candidates, store_, table_, worker.inserter, Access::kShared);
  }
  // Uses worker 0's numbers, and grows as needed.
  void intern_alone(Candidates& candidates);
  // Writes the batch's rows, empties it, and checks the limits.
  void commit(Worker& worker);

  // Enlarges the table, and with it the room for keys and rows.
  void grow();
  // For a schedule that keeps its own index instead of the table.
  void grow_without_table();

  // Whether these states are enough work to share between threads, by what `judge` has seen.
  template <class Ranges>
  [[nodiscard]] bool is_wide(const Worker& judge, const Ranges& ranges,
                             std::uint64_t states) const {
    if (states < 2) return false;
    std::uint64_t work =
        states * (work_per_state_ + 4 * judge.inserter.lookups / (judge.inserter.added + 1));
    if (!store_.shape().lists) return work >= job_.tuning.parallel_work;
    for (const IdRange range : ranges) {
      for (State id = range.begin; id < range.end && work < job_.tuning.parallel_work; ++id) {
        if (store_.shape().is_long(store_.key(id))) work += long_bytes(store_.key(id));
      }
    }
    return work >= job_.tuning.parallel_work;
  }

  // The schedule numbers states in another order than the canonical one from here on.
  void leave_canonical_order() { in_order_ = false; }
  [[nodiscard]] std::uint64_t states() const;
  // Fills in the statistics and hands over the rows.
  RawDfa finish();

 private:
  void make_room(std::uint64_t states);
  void report(Worker& worker);

  Job& job_;
  const Plan& plan_;
  std::uint64_t work_per_state_;
  std::vector<std::unique_ptr<Worker>> workers_;
  SlotTable table_;
  DfaRows rows_;
  bool in_order_ = true;
  KeyStore store_;
};

// Prepares the job, runs the schedule, and frees all but the DFA.
RawDfa run_engine(Job& job, const std::function<void(Engine&)>& schedule);

}  // namespace powerset::detail
