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
    nodes_.push_back(node);
  }
  return ref;
}

Ref NodeMaker::choice_of(std::span<Ref> refs) {
  for (std::size_t step = 1; step < refs.size(); step *= 2) {
    for (std::size_t left = 0; left + step < refs.size(); left += 2 * step)
      refs[left] = choice(refs[left], refs[left + step]);
  }
  return refs.empty() ? kNowhere : refs[0];
}

// NOLINTBEGIN(misc-no-recursion): once for each variable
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
