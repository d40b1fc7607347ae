// Adds nodes so that none is there twice, and none has two equal children. Two guards of one maker
// are therefore the same formula just if they are the same Ref.
#pragma once

#include "symbolic/pair_map.hpp"

namespace powerset::detail::symbolic {

class NodeMaker {
 public:
  Ref make(std::uint32_t variable, Ref low, Ref high);
  Ref choice(Ref one, Ref other) { return make(kChoice, one, other); }

  // On guards.
  Ref both(Ref one, Ref other) { return apply(one, other, kNowhere, conjunctions_); }
  Ref either(Ref one, Ref other) { return apply(one, other, kHolds, disjunctions_); }
  Ref negated(Ref guard);
  // These two overwrite the list, which is not empty.
  Ref all_of(std::span<Ref> guards) { return apply_to_all(guards, kNowhere, conjunctions_); }
  Ref any_of(std::span<Ref> guards) { return apply_to_all(guards, kHolds, disjunctions_); }
  // Unlike make(), it takes a variable that stands anywhere in the order.
  Ref branch(std::uint32_t variable, Ref low, Ref high) {
    if (variable < std::min(nodes_.variable_of(low), nodes_.variable_of(high)))
      return make(variable, low, high);
    return either(both(make(variable, kHolds, kNowhere), low),
                  both(make(variable, kNowhere, kHolds), high));
  }

  // From now on, it throws TooManyMinterms after the nodes that one formula may take.
  void begin_formula() { most_nodes_ = nodes_.size() + kMostFormulaNodes; }

  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  Nodes finish() && { return std::move(nodes_); }

 private:
  Ref apply(Ref one, Ref other, Ref absorbing, PairMap& known);
  Ref apply_to_all(std::span<Ref> guards, Ref absorbing, PairMap& known);

  Nodes nodes_;
  Interner numbers_;
  PairMap conjunctions_;
  PairMap disjunctions_;
  PairMap negations_;
  std::size_t most_nodes_ = SIZE_MAX;
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
