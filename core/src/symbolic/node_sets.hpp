// The union of several rows, as a set of their nodes. Such a set has two successors, on the first
// variable that a member tests. A set of leaves is a subset of the states.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// For each node, the one leaf that it can lead to, or kNowhere if there are several.
RefValues<Ref> only_targets(const Diagram& diagram);

// One thread's scratch space. A set is sorted, so its leaves come last, and it holds no choice.
class NodeSets {
 public:
  NodeSets(const Diagram& diagram, const RefValues<Ref>& only_target)
      : diagram_(diagram), only_target_(only_target) {}

  static bool is_subset_of_states(std::span<const Ref> set) { return is_leaf(set[0]); }

  void unite_rows(std::span<const Ref> leaves, Buffer<Ref>& set) {
    set.clear();
    for (const Ref leaf : leaves) add(diagram_.rows[state_of(leaf)], set);
    settle(set);
  }

  [[nodiscard]] std::uint32_t first_variable(std::span<const Ref> set) const {
    std::uint32_t first = kNoVariable;
    for (const Ref ref : set) first = std::min(first, diagram_.nodes.variable_of(ref));
    return first;
  }

  void follow(std::span<const Ref> from, std::uint32_t variable, bool value, Buffer<Ref>& set) {
    set.clear();
    for (const Ref ref : from) add(diagram_.nodes.given(ref, variable, value), set);
    settle(set);
  }

 private:
  void add(Ref ref, Buffer<Ref>& set) {
    if (ref != kNowhere)
      (diagram_.nodes.variable_of(ref) == kChoice ? choices_ : set).push_back(ref);
  }
  void settle(Buffer<Ref>& set);

  const Diagram& diagram_;
  const RefValues<Ref>& only_target_;
  Buffer<Ref> choices_;
};

}  // namespace powerset::detail::symbolic
