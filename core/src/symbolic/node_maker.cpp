#include "symbolic/node_maker.hpp"

namespace powerset::detail::symbolic {

Ref NodeMaker::make(std::uint32_t variable, Ref low, Ref high) {
  if (pacer_.step() && budget_ != nullptr) budget_->spend(Pacer::kWorkBetweenPolls);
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

RefValues<Ref> NodeMaker::copy(const Nodes& nodes, State states, const Places& levels) {
  RefValues<Ref> copies(states, nodes.size());
  for (Ref place = 0; place <= states; ++place) copies[~place] = ~place;
  for (Ref ref = 0; ref < nodes.size(); ++ref) {
    const auto [variable, low, high] = nodes[ref];
    copies[ref] = variable == kChoice ? choice(copies[low], copies[high])
                                      : branch(levels[variable], copies[low], copies[high]);
  }
  return copies;
}

// NOLINTBEGIN(misc-no-recursion): once for each variable, and for each choice on a path
std::uint32_t NodeMaker::first_tested(Ref ref) {
  if (nodes_.variable_of(ref) != kChoice) return nodes_.variable_of(ref);
  return first_tested_.remembered(ref, 0, [&] {
    return std::min(first_tested(nodes_[ref].low), first_tested(nodes_[ref].high));
  });
}

// The test sinks below a choice. Lifting the others above it would determinize the row.
Ref NodeMaker::branch(std::uint32_t variable, Ref low, Ref high) {
  const std::uint32_t top = std::min(first_tested(low), first_tested(high));
  if (low == high || variable < top) return make(variable, low, high);
  return branches_[variable].remembered(low, high, [&] {
    const auto halves = [&](Ref ref) {
      const bool opens = nodes_.variable_of(ref) == kChoice && first_tested(ref) == top;
      return opens ? std::pair(nodes_[ref].low, nodes_[ref].high) : std::pair(ref, kNowhere);
    };
    const auto [one_low, other_low] = halves(low);
    const auto [one_high, other_high] = halves(high);
    if (one_low != low || one_high != high) {
      const Ref one = branch(variable, one_low, one_high);
      return choice(one, branch(variable, other_low, other_high));
    }
    if (variable == top)
      return make(top, nodes_.given(low, top, false), nodes_.given(high, top, true));
    const auto side = [&](bool value) {
      return branch(variable, nodes_.given(low, top, value), nodes_.given(high, top, value));
    };
    const Ref first = side(false);
    return make(top, first, side(true));
  });
}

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
