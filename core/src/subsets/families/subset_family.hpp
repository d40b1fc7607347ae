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
#include "system/team.hpp"

namespace powerset::detail {

class SubsetFamily {
 public:
  // `steps` is raised by the pivots and subsets that were looked at.
  [[nodiscard]] bool has_one_within(const Word* states, std::uint64_t& steps) const;
  [[nodiscard]] bool has_one_within(const Word* states) const {
    std::uint64_t steps = 0;
    return has_one_within(states, steps);
  }

  void add(SparseSet members);

  // The same in three steps, for many subsets and threads. Finding a subset's way down the tree
  // changes nothing, and it stays good while other subsets are added.
  struct Turn {
    std::size_t seen_branches = 0;
    std::optional<std::size_t> branch;
  };
  void find_way(SparseSet members, std::vector<Turn>& way) const;
  void add_to_leaf(SparseSet members, std::span<const Turn> way);
  void split_full_leaves(Team& team);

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
  [[nodiscard]] std::optional<std::size_t> best_branch(std::uint32_t node, SparseSet members,
                                                       std::size_t first) const;
  // Threads may do this for different leaves.
  std::vector<State> choose_pivots(std::uint32_t leaf);
  void split(std::uint32_t leaf, std::span<const State> pivots);

  Vector<Node> nodes_ = Vector<Node>(1);
  Buffer<RowWord> words_;
  std::vector<std::uint32_t> full_leaves_;
  bool has_empty_subset_ = false;
};

}  // namespace powerset::detail
