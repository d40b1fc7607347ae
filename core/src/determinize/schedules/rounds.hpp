// Shares a layer out in rounds, whose size keeps the successors in the cache: all threads expand
// consecutive slices of it, the successors are merged in the order of the slices, and all threads
// write rows. As it stands it merges on one thread.
#pragma once

#include "determinize/search.hpp"

namespace powerset::detail {

class Rounds : public Schedule {
 public:
  explicit Rounds(Engine& engine);

  void share(IdRange& range) override;

 protected:
  // Each thread's first step after a merge.
  virtual void after_merging(Worker& /*worker*/) {}
  virtual void before_committing(std::size_t /*slice*/) {}
  virtual void after_expanding(Worker& /*worker*/, std::size_t /*slice*/) {}
  // Gives ids to the candidates of all slices.
  virtual void merge_round();

  [[nodiscard]] std::size_t slices() const { return slice_count_; }
  Candidates& candidates(std::size_t slice) { return slices_[slice]->batch.candidates; }
  // Calls `first` once for each worker, and then `task` once for each slice, on all threads.
  void for_each_slice(Phase phase, const std::function<void(Worker&)>& first,
                      const std::function<void(Worker&, std::size_t)>& task);

 private:
  struct alignas(64) Slice {
    explicit Slice(KeyShape shape) : batch(shape) {}

    Batch batch;
    Shared<std::uint64_t> last_visit = 0;
  };

  State states_for_round(State most);

  std::size_t slice_count_;
  std::vector<std::unique_ptr<Slice>> slices_;  // made when a layer is first shared
  std::uint64_t visits_ = 0;
};

}  // namespace powerset::detail
