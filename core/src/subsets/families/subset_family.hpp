// Many subsets, kept so as to answer one question: does any of them lie within a given set?
//
// The newest few are tested one by one. The others are in blocks of 64, where each state has a mask
// of the subsets that hold it. A state outside the given set then rules out many at once.
// Where a block has many states, each subset's rarest members are tested first.
#pragma once

#include <span>
#include <vector>

#include "subsets/families/sparse_sets.hpp"

namespace powerset::detail {

class SubsetFamily {
 public:
  [[nodiscard]] bool has_one_within(const Word* states) const;
  [[nodiscard]] std::size_t size() const { return 64 * blocks_.size() + ends_.size(); }
  void add(SparseSet members);
  void take_over(SubsetFamily other);

 private:
  struct Block {
    // A word of the union of its subsets, and where the masks of that word's states begin.
    struct UnionWord {
      Word states;
      std::uint32_t index;
      std::uint32_t first_mask;
    };

    std::vector<UnionWord> words;
    std::vector<Word> masks;
    std::vector<State> rarest;  // 64 for each round of tests; it may be empty
  };

  static bool has_one_within(const Block& block, const Word* states);
  [[nodiscard]] SparseSet loose(std::size_t index) const {
    return std::span(words_).first(ends_[index]).subspan(index == 0 ? 0 : ends_[index - 1]);
  }
  void close_block();
  [[nodiscard]] std::vector<State> rarest_members(std::span<const Word> subsets_of) const;

  std::vector<Block> blocks_;
  std::vector<RowWord> words_;  // of the loose subsets
  std::vector<std::size_t> ends_;
};

}  // namespace powerset::detail
