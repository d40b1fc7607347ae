// Trying each variable on the cut would take long. But a diagram's weight, as in letters.hpp, is
// linear in each variable's share. So one pass finds all its slopes, and with them the weights of
// what each value of each variable would leave. Equal weights stand for equal formulas.
#include "symbolic/top_down.hpp"

#include "automata/graph.hpp"

namespace powerset::detail::symbolic {
namespace {

Word plus(Word one, Word other) { return reduced_weight(one + other); }
Word minus(Word one, Word other) { return reduced_weight(one + kWeightModulus - other); }
Word times(Word one, Word other) { return reduced_weight(WideWord{one} * other); }

}  // namespace

TopDown::TopDown(const Nodes& nodes, std::span<const Ref> roots, const Places& ranks)
    : ranks_(ranks), slopes_(ranks.size()) {
  for (const Ref root : roots) roots_.push_back(imported(nodes, root));
  size_ = maker_.nodes().size();
  for (const Node node : maker_.nodes()) {
    if (node.variable != kChoice) tested_.push_back(node.variable);
  }
  sort_unique(tested_);
  std::ranges::sort(tested_, {}, [&](std::uint32_t level) { return ranks[level]; });
  sort_unique(leaves_weights_);
}

// NOLINTBEGIN(misc-no-recursion): once for each variable, and for each choice on a path
Ref TopDown::imported(const Nodes& nodes, Ref ref) {
  return known_.remembered(ref, 0, [&] {
    if (is_leaf(ref)) {
      leaves_weights_.push_back(weight_of(ref));
      return ref;
    }
    const Ref low = imported(nodes, nodes[ref].low);
    return maker_.make(nodes[ref].variable, low, imported(nodes, nodes[ref].high));
  });
}

Ref TopDown::given(Ref ref, std::uint32_t level, bool value) {
  const std::uint32_t own = maker_.nodes().variable_of(ref);
  if (own >= level && own != kChoice) return maker_.nodes().given(ref, level, value);
  return known_.remembered(ref, value ? 1 : 0, [&] {
    const Node node = maker_.nodes()[ref];
    const Ref low = given(node.low, level, value);
    return maker_.make(own, low, given(node.high, level, value));
  });
}

void TopDown::list_below(Ref ref) {
  if (is_leaf(ref) || std::exchange(is_listed_[ref], 1) != 0) return;
  list_below(maker_.nodes()[ref].low);
  list_below(maker_.nodes()[ref].high);
  below_.push_back(ref);
}
// NOLINTEND(misc-no-recursion)

Word TopDown::weight_of(Ref ref) const {
  return ref == kNowhere ? 0 : is_leaf(ref) ? reduced_weight(mix(ref)) : weights_[ref];
}

Word TopDown::share_of(std::uint32_t level) const { return reduced_weight(mix(ranks_[level] + 1)); }

void TopDown::find_slopes(Ref root) {
  below_.clear();
  list_below(root);
  reach_[root] = 1;
  for (std::size_t left = below_.size(); left-- > 0;) {
    const auto [level, low, high] = maker_.nodes()[below_[left]];
    const Word reach = std::exchange(reach_[below_[left]], 0);
    is_listed_[below_[left]] = 0;
    const Word to_high = level == kChoice ? reach : times(reach, share_of(level));
    if (!is_leaf(high)) reach_[high] = plus(reach_[high], to_high);
    if (!is_leaf(low))
      reach_[low] = plus(reach_[low], level == kChoice ? reach : minus(reach, to_high));
    if (level != kChoice)
      slopes_[level] = plus(slopes_[level], times(reach, minus(weight_of(high), weight_of(low))));
  }
}

// Its place among the levels. Nothing if the cut depends on none.
std::optional<std::size_t> TopDown::narrowest(std::span<const Ref> cut, const Places& levels,
                                              Budget& budget) {
  while (weights_.size() < maker_.nodes().size()) {
    const auto [level, low, high] = maker_.nodes()[weights_.size()];
    weights_.push_back(
        plus(weight_of(low), level == kChoice
                                 ? weight_of(high)
                                 : times(share_of(level), minus(weight_of(high), weight_of(low)))));
  }
  reach_.resize(weights_.size());
  is_listed_.resize(weights_.size());
  std::vector<Vector<Word>> next_cuts(levels.size());
  std::vector<bool> matters(levels.size());
  for (const Ref member : cut) {
    find_slopes(member);
    budget.spend(below_.size() + levels.size());
    pacer_.step(below_.size() + levels.size());
    for (std::size_t place = 0; place < levels.size(); ++place) {
      const Word slope = std::exchange(slopes_[levels[place]], 0);
      const Word low = minus(weights_[member], times(share_of(levels[place]), slope));
      matters[place] = matters[place] || slope != 0;
      for (const Word weight : {low, plus(low, slope)}) {
        if (!std::ranges::binary_search(leaves_weights_, weight))
          next_cuts[place].push_back(weight);
      }
    }
  }
  std::optional<std::size_t> best;
  for (std::size_t place = 0; place < levels.size(); ++place) {
    sort_unique(next_cuts[place]);
    if (matters[place] && (!best || next_cuts[place].size() < next_cuts[*best].size()))
      best = place;
  }
  return best;
}

std::optional<TopDown::Result> TopDown::rebuilt(Order order, std::size_t most_nodes,
                                                Budget& budget) {
  Result result{};
  // Each member of a cut is split once. So far, a new node leads to the old ones for its halves.
  Vector<std::pair<Ref, Node>> splits;
  Vector<Ref> cut(roots_.begin(), roots_.end());
  for (Places left = tested_; !left.empty();) {
    std::erase_if(cut, is_leaf);
    sort_unique(cut);
    const auto place = order == Order::kByRank ? 0 : narrowest(cut, left, budget);
    if (!place) break;
    known_.clear();
    for (const Ref member : std::exchange(cut, {})) {
      const Node node{static_cast<std::uint32_t>(result.levels.size()),
                      given(member, left[*place], false), given(member, left[*place], true)};
      cut.insert(cut.end(), {node.low, node.high});
      if (node.low != node.high) splits.emplace_back(member, node);
      if (splits.size() > most_nodes) return std::nullopt;
    }
    result.levels.push_back(left[*place]);
    left.erase(left.begin() + static_cast<std::ptrdiff_t>(*place));
  }
  Buffer<Ref> copies(maker_.nodes().size());
  const auto copy_of = [&](Ref ref) { return is_leaf(ref) ? ref : copies[ref]; };
  for (; !splits.empty(); splits.pop_back()) {
    const auto [member, node] = splits.back();
    copies[member] = static_cast<Ref>(result.nodes.size());
    result.nodes.push_back({node.variable, copy_of(node.low), copy_of(node.high)});
  }
  result.root = copy_of(roots_.front());
  return result;
}

}  // namespace powerset::detail::symbolic
