#include "symbolic/node_sets.hpp"

#include "automata/graph.hpp"

namespace powerset::detail::symbolic {

RefValues<Ref> only_targets(const Diagram& diagram) {
  RefValues<Ref> only(diagram);
  for (State state = 0; state < diagram.states(); ++state) only[leaf_of(state)] = leaf_of(state);
  for (Ref ref = 0; ref < diagram.nodes.size(); ++ref) {
    const auto [variable, low, high] = diagram.nodes[ref];
    const Ref one = only[std::min(low, high)];
    only[ref] =
        std::max(low, high) == kNowhere || only[std::max(low, high)] == one ? one : kNowhere;
  }
  return only;
}

void NodeSets::settle(Buffer<Ref>& set) {
  // Parents come after their children, so a heap gives all copies of a choice in a row.
  std::make_heap(choices_.begin(), choices_.end());
  for (Ref last = kNowhere; !choices_.empty();) {
    std::pop_heap(choices_.begin(), choices_.end());
    const Ref choice = choices_.pop_back();
    if (choice == std::exchange(last, choice)) continue;
    for (const Ref child : {diagram_.nodes[choice].low, diagram_.nodes[choice].high}) {
      add(child, set);
      if (diagram_.nodes.variable_of(child) == kChoice)
        std::push_heap(choices_.begin(), choices_.end());
    }
  }
  if (set.size() < 2) return;
  if (set.size() == 2 && set[0] > set[1]) std::swap(set[0], set[1]);
  if (set.size() > 2 || set[0] == set[1]) sort_unique(set);
  if (is_leaf(set[0]) || !is_leaf(set[set.size() - 1])) return;
  // A node that could only add a state which the set has anyway would make it test for nothing.
  Ref* const leaves = std::lower_bound(set.begin(), set.end(), kFirstLeaf);
  Ref* const kept = std::remove_if(set.begin(), leaves, [&](Ref node) {
    return std::binary_search(leaves, set.end(), only_target_[node]);
  });
  if (kept != leaves) set.resize(std::copy(leaves, set.end(), kept) - set.begin());
}

}  // namespace powerset::detail::symbolic
