#include "symbolic/node_maker.hpp"

namespace powerset::detail::symbolic {

Ref NodeMaker::make(std::uint32_t variable, Ref low, Ref high) {
  pacer_.step();
  if (variable == kChoice && low > high) std::swap(low, high);
  if (low == high || (variable == kChoice && high == kNowhere)) return low;
  const Node node{variable, low, high};
  const auto [ref, is_new] =
      numbers_.number(mix((Word{low} << 32 | high) + variable * 0x9e3779b97f4a7c15),
                      [&](Ref other) { return nodes_[other] == node; });
  if (is_new) {
    require_refs(ref);
    if (ref >= most_nodes_) fail_for_nodes();
    nodes_.push_back(node);
  }
  return ref;
}

// No node is ever freed. A balanced tree over neighbouring variables leaves the fewest behind.
Ref NodeMaker::apply_to_all(std::span<Ref> guards, Ref absorbing, PairMap& known) {
  std::ranges::sort(guards, {},
                    [&](Ref guard) { return std::pair(nodes_.variable_of(guard), guard); });
  for (std::size_t step = 1; step < guards.size(); step *= 2) {
    for (std::size_t left = 0; left + step < guards.size(); left += 2 * step)
      guards[left] = apply(guards[left], guards[left + step], absorbing, known);
  }
  return guards[0];
}

// NOLINTBEGIN(misc-no-recursion): once for each variable
Ref NodeMaker::negated(Ref guard) {
  if (is_leaf(guard)) return guard == kHolds ? kNowhere : kHolds;
  return negations_.remembered(guard, 0, [&] {
    const Node node = nodes_[guard];
    const Ref low = negated(node.low);
    return make(node.variable, low, negated(node.high));
  });
}

Ref NodeMaker::apply(Ref one, Ref other, Ref absorbing, PairMap& known) {
  if (one > other) std::swap(one, other);
  if (one == absorbing || other == absorbing) return absorbing;
  if (one == other || is_leaf(other)) return one;
  return known.remembered(one, other, [&] {
    const std::uint32_t top = std::min(nodes_[one].variable, nodes_[other].variable);
    const auto side = [&](bool value) {
      return apply(nodes_.given(one, top, value), nodes_.given(other, top, value), absorbing,
                   known);
    };
    const Ref low = side(false);
    return make(top, low, side(true));
  });
}
// NOLINTEND(misc-no-recursion)

}  // namespace powerset::detail::symbolic
