// Drops the members of a subset that another member simulates. The subset keeps its language.
#pragma once

#include "minimize/effort.hpp"
#include "system/switches.hpp"

namespace powerset::detail {

class Pruner final : public Rewriter {
 public:
  Pruner(const OrderedGraph& ordered, const Encoding& encoding, MinimizeCounts& counts)
      : ordered_(ordered),
        encoding_(encoding),
        counts_(counts),
        simulated_(ordered.has_lower.size()) {}
  Pruner(const Pruner&) = delete;
  Pruner& operator=(const Pruner&) = delete;
  ~Pruner() override {
    counts_.pruned_subsets += pruned_subsets_;
    counts_.sliced_prunings += sliced_prunings_;
  }

  void rewrite(Candidates& candidates, std::size_t first) override;

 private:
  // Both return how many keys have changed.
  std::size_t prune_lists(Candidates& candidates, std::size_t first);
  std::size_t prune_bit_sets(Candidates& candidates, std::size_t first);

  const OrderedGraph& ordered_;
  const Encoding& encoding_;
  MinimizeCounts& counts_;
  Buffer<State> members_;
  Buffer<Word> simulated_;  // all zero between subsets
  Buffer<Word> slices_;
  std::uint64_t single_cost_ = 0;
  // Its own until the end, or all threads would write one line for each batch.
  std::uint64_t pruned_subsets_ = 0;
  std::uint64_t sliced_prunings_ = 0;
};

// Makes `bits` the members and all that they simulate.
void saturate(const OrderedGraph& ordered, std::span<const RowWord> members, Word* bits);

// Unless a switch forces one: bit sets or walked lists, whichever suits the pruned subsets.
EncodingChoice encoding_for_pruned(const OrderedGraph& ordered);

}  // namespace powerset::detail
