// The kernels and stores that every schedule shares, so that a curve shows the schedule alone.
//
// A batch goes expand -> rewrite -> hash -> intern -> commit. Each worker may take these steps at
// the same time as the others; grow() and the steps named "alone" need the others to stand still.
#pragma once

#include <memory>
#include <vector>

#include "determinize/job.hpp"
#include "determinize/plan/plan.hpp"
#include "subsets/table/intern.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

struct alignas(128) Worker {
  int index;
  Batch batch;
  PhaseClock clock;
  Inserter inserter{};
  std::unique_ptr<Kernel> kernel{};      // made by the worker's own thread, if it ever gets work
  std::unique_ptr<Rewriter> rewriter{};  // likewise, if the job has that hook
  // These four are of the batches that it has committed.
  std::uint64_t expanded_states = 0;
  SubsetSizes sizes{};
  std::uint64_t candidates = 0;
  std::uint64_t key_bytes = 0;
  std::uint64_t oversized_batches = 0;
  std::uint64_t reported_states = 0;
  std::uint64_t unreported_work = 0;
  std::uint64_t polls = 0;
};

// What expanding one state takes, as a mean.
struct StateCost {
  double candidates = 1;
  double members = 1;
  double new_states = 1;
  double key_bytes = 1;
};

// Over all threads, since the search began.
struct Totals {
  std::uint64_t expanded = 0;
  std::uint64_t added = 0;
  std::uint64_t candidates = 0;
  std::uint64_t members = 0;
  std::uint64_t key_bytes = 0;
};

using Frontier = std::vector<IdRange>;

class Engine {
 public:
  Engine(Job& job, const Plan& plan);

  Job& job() { return job_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  Worker& worker(int index) { return *workers_[index]; }
  KeyStore& store() { return store_; }
  SlotTable& table() { return table_; }
  DfaRows& rows() { return rows_; }
  [[nodiscard]] const SymbolClasses& classes() const { return plan_.classes(); }

  // Puts the start subset into worker 0's batch. Interned first, it gets number 0.
  Worker& load_start();
  // Appends the successors of the range's first states to the batch, and shortens the range.
  void expand(Worker& worker, IdRange& range, Batch& batch);
  void expand(Worker& worker, IdRange& range) { expand(worker, range, worker.batch); }
  // The same for all the states, unless they turn out to need far more memory than those before.
  // Then it returns false: drop the batch and all later ones, and ask states_for_batch() again.
  bool expand_all(Worker& worker, IdRange states, Batch& batch);
  // Appends the successors of the batch's own candidates, from `first` on. Once those have numbers,
  // each has to be noted, in their order.
  void expand_candidates(Worker& worker, std::size_t first);
  void note_expanded_candidate(Worker& worker, std::size_t index, bool is_new);
  void hash(Candidates& candidates) const { hash_candidates(candidates, job_.tuning.hash_mask); }
  // False if it paused for grow().
  bool intern_shared(Worker& worker, Candidates& candidates) {
    return intern_candidates(candidates, store_, table_, worker.inserter, Access::kShared);
  }
  // Uses worker 0's numbers, and grows as needed.
  void intern_alone(Candidates& candidates);
  // Writes the batch's rows, empties it, and checks the limits.
  void commit(Worker& worker, Batch& batch);
  void commit(Worker& worker) { commit(worker, worker.batch); }

  // Enlarges the table, and with it the room for keys and rows.
  void grow();
  [[nodiscard]] double growth_seconds() const { return growth_seconds_; }
  // For a schedule that keeps its own index instead of the table.
  void grow_without_table();
  // Has all threads fault in the memory for these states' rows, and for the keys that they are
  // likely to add, and make room for their tree nodes. A thread that did so alone would keep the
  // others waiting for its results.
  void fault_in_for(IdRange states);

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

  [[nodiscard]] Totals totals() const;
  // Over the states that were expanded since the call before.
  StateCost recent_cost();
  // How many states give about so many candidates or, as lists, hold so many members.
  [[nodiscard]] State states_for_batch(const StateCost& cost, double candidates,
                                       double members) const;
  [[nodiscard]] State fewest_states_in_batch() const { return plan_.encoding()->states_in_run(); }

  // The schedule numbers states in another order than the canonical one from here on.
  void leave_canonical_order() { in_order_ = false; }
  [[nodiscard]] bool in_order() const { return in_order_; }
  // In canonical order: the number that the next new state gets.
  [[nodiscard]] State found() const { return workers_[0]->inserter.unused.begin; }
  // After threads have numbered states through claims: takes back the blocks that counted them.
  void continue_in_order();
  // Whether the table is in several cores' caches anyway, so that all threads should grow it.
  void set_table_shared(bool shared) { table_shared_ = shared; }
  [[nodiscard]] std::uint64_t states() const { return totals().added; }
  // Fills in the statistics and hands over the rows.
  RawDfa finish();
  // Afterwards, and only to be freed. It spares the caller most of that.
  void release_memory() {
    table_.release(job_.team);
    store_.release(job_.team);
  }

 private:
  Kernel& kernel_of(Worker& worker);
  void rewrite(Worker& worker, Candidates& candidates, std::size_t first);
  void make_room(std::uint64_t states);
  void report(Worker& worker);
  void report_all();

  KeyStore store_;
  Job& job_;
  const Plan& plan_;
  std::uint64_t work_per_state_;
  std::vector<std::unique_ptr<Worker>> workers_;
  SlotTable table_;
  DfaRows rows_;
  std::size_t largest_batch_bytes_;  // of a shared batch's keys; it shrinks with the memory left
  double next_look_at_memory_;
  bool in_order_ = true;
  bool table_shared_ = false;
  double growth_seconds_ = 0;
  Buffer<Word> keys_ahead_;
  Totals costed_;
  StateCost cost_;
  Shared<std::size_t> oversized_state_bytes_ = 0;
};

}  // namespace powerset::detail
