// Adds nodes so that none is there twice, and none has two equal children. Two guards of one maker
// are therefore the same formula just if they are the same Ref.
#pragma once

#include "symbolic/pair_map.hpp"

namespace powerset::detail::symbolic {

class NodeMaker {
 public:
  Ref make(std::uint32_t variable, Ref low, Ref high);
  Ref choice(Ref one, Ref other) { return make(kChoice, one, other); }
  // As a balanced tree. It overwrites the list.
  Ref choice_of(std::span<Ref> refs);

  // On guards.
  Ref both(Ref one, Ref other) { return apply(one, other, kNowhere, conjunctions_); }
  Ref either(Ref one, Ref other) { return apply(one, other, kHolds, disjunctions_); }
  // Unlike make(), it takes a variable that stands anywhere in the order.
  Ref branch(std::uint32_t variable, Ref low, Ref high) {
    return either(both(make(variable, kHolds, kNowhere), low),
                  both(make(variable, kNowhere, kHolds), high));
  }

  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  Nodes finish() && { return std::move(nodes_); }

 private:
  Ref apply(Ref one, Ref other, Ref absorbing, PairMap& known);

  Nodes nodes_;
  Interner numbers_;
  PairMap conjunctions_;
  PairMap disjunctions_;
  Pacer pacer_;
};

// Makes each of the nodes anew. `copies` must have the leaves' replacements, and gets the nodes'.
// `variable_for` gives each variable's replacement, and must keep their order.
template <class VariableFor>
void copy_nodes(const Nodes& nodes, RefValues<Ref>& copies, NodeMaker& maker,
                VariableFor variable_for) {
  for (Ref ref = 0; ref < nodes.size(); ++ref) {
    const auto [variable, low, high] = nodes[ref];
    copies[ref] = maker.make(variable == kChoice ? kChoice : variable_for(variable), copies[low],
                             copies[high]);
  }
}

}  // namespace powerset::detail::symbolic
