// Many subsets, kept so as to answer one question: does any of them lie within a given set?
//
// They stand in a tree. Each branch has a pivot: a state that all subsets below it hold, and few
// others do. A set that lacks the pivot skips the branch. In a leaf, a few rare members of each
// subset are tested before the whole of it is read.
#pragma once

#include <array>
#include <optional>

#include "subsets/families/sparse_sets.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

class SubsetFamily {
 public:
  // `steps` is raised by the pivots and subsets that were looked at.
  [[nodiscard]] bool has_one_within(const Word* states, std::uint64_t& steps) const;
  [[nodiscard]] bool has_one_within(const Word* states) const {
    std::uint64_t steps = 0;
    return has_one_within(states, steps);
  }

  // Finding a subset's branch of the root is most of adding it, and changes nothing. So threads may
  // do that beforehand. A place stays good while other subsets are added.
  struct Place {
    std::size_t seen_branches;
    std::optional<std::size_t> branch;
  };
  [[nodiscard]] Place place_for(SparseSet members) const { return best_place(0, members, {}); }
  void add(SparseSet members, Place place = {});
  void take_over(SubsetFamily other);

 private:
  struct Entry {
    std::size_t begin;  // in words_
    std::uint32_t size;
    std::array<State, 5> probes;
  };
  struct Branch {
    State pivot;
    std::uint32_t node;
    std::uint32_t subsets;
  };
  // It has entries or branches, never both.
  struct Node {
    Vector<Entry> entries;
    Vector<Branch> branches;
  };

  [[nodiscard]] SparseSet members_of(const Entry& entry) const {
    return {words_.data() + entry.begin, entry.size};
  }
  bool has_one_within(const Node& node, const Word* states, std::uint64_t& steps) const;
  // The new branch is a leaf without entries.
  Branch& add_branch(std::uint32_t node, State pivot);
  [[nodiscard]] Place best_place(std::uint32_t node, SparseSet members, Place so_far) const;
  void split(std::uint32_t leaf);

  Vector<Node> nodes_ = Vector<Node>(1);
  Buffer<RowWord> words_;
  bool has_empty_subset_ = false;
};

}  // namespace powerset::detail
