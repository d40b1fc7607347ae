#include "symbolic/node_maker.hpp"

namespace powerset::detail::symbolic {

Ref& NodeMaker::slot_of(Node node) {
  for (Word place = mix((Word{node.low} << 32 | node.high) + node.variable * 0x9e3779b97f4a7c15);;
       ++place) {
    Ref& slot = slots_[place & (slots_.size() - 1)];
    if (slot == 0 || nodes_[slot - 1] == node) return slot;
  }
}

Ref NodeMaker::make(std::uint32_t variable, Ref low, Ref high) {
  pacer_.step();
  if (variable == kChoice && low > high) std::swap(low, high);
  if (low == high || (variable == kChoice && high == kNowhere)) return low;
  Ref& slot = slot_of({variable, low, high});
  if (slot != 0) return slot - 1;
  const auto fresh = static_cast<Ref>(nodes_.size());
  require_refs(fresh);
  nodes_.push_back({variable, low, high});
  slot = fresh + 1;
  if (2 * nodes_.size() > slots_.size()) {
    slots_ = Buffer<Ref>(4 * slots_.size());
    for (Ref ref = 0; ref <= fresh; ++ref, pacer_.step()) slot_of(nodes_[ref]) = ref + 1;
  }
  return fresh;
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
