// Adds nodes so that none is there twice, and none has two equal children. Two guards of one maker
// are therefore the same formula just if they are the same Ref.
#pragma once

#include <unordered_map>

#include "symbolic/budget.hpp"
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
  Ref branch(std::uint32_t variable, Ref low, Ref high);
  // Makes all the nodes anew, with each level at a new one. They lead to so many states.
  RefValues<Ref> copy(const Nodes& nodes, State states, const Places& levels);

  // It throws TooManyMinterms after so many more.
  void allow_nodes(std::size_t count) {
    most_nodes_ = nodes_.size() + std::min(count, SIZE_MAX - nodes_.size());
  }
  void charge(Budget& budget) { budget_ = &budget; }

  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  Nodes finish() && { return std::move(nodes_); }

 private:
  Ref apply(Ref one, Ref other, Ref absorbing, PairMap& known);
  Ref apply_to_all(std::span<Ref> guards, Ref absorbing, PairMap& known);
  std::uint32_t first_tested(Ref ref);

  Nodes nodes_;
  Interner numbers_;
  PairMap conjunctions_;
  PairMap disjunctions_;
  PairMap negations_;
  std::unordered_map<std::uint32_t, PairMap> branches_;  // by variable
  PairMap first_tested_;                                 // below choices
  std::size_t most_nodes_ = SIZE_MAX;
  Budget* budget_ = nullptr;
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
