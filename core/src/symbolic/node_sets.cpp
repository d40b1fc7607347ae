#include "symbolic/node_sets.hpp"

#include "automata/graph.hpp"

namespace powerset::detail::symbolic {
namespace {

// Sorts by a network, and drops repeats. The list must have room for `kMost`.
template <std::size_t kMost, std::size_t kComparisons>
void sort_few(Buffer<Ref>& set, const std::array<std::array<int, 2>, kComparisons>& network) {
  std::array<Ref, kMost> refs{};
  Ref* out = set.data();
  const auto size = static_cast<Ref>(set.size());
#pragma GCC unroll 8
  for (Ref index = 0; index < kMost; ++index) refs[index] = out[index] | -Ref{index >= size};
#pragma GCC unroll 19
  for (const auto [left, right] : network) {
    const Ref swapped = (refs[left] ^ refs[right]) & -Ref{refs[left] > refs[right]};
    refs[left] ^= swapped;
    refs[right] ^= swapped;
  }
#pragma GCC unroll 8
  for (std::size_t index = 0; index < kMost; ++index) {
    *out = refs[index];
    out += refs[index] != (index + 1 < kMost ? refs[index + 1] : kNowhere) ? 1 : 0;
  }
  set.resize(out - set.data());
}

constexpr std::array<std::array<int, 2>, 5> kNetworkOf4{{{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}}};
// Batcher's: both halves, and then their merge.
constexpr std::array<std::array<int, 2>, 19> kNetworkOf8{{{0, 1},
                                                          {2, 3},
                                                          {0, 2},
                                                          {1, 3},
                                                          {1, 2},
                                                          {4, 5},
                                                          {6, 7},
                                                          {4, 6},
                                                          {5, 7},
                                                          {5, 6},
                                                          {0, 4},
                                                          {1, 5},
                                                          {2, 6},
                                                          {3, 7},
                                                          {2, 4},
                                                          {3, 5},
                                                          {1, 2},
                                                          {3, 4},
                                                          {5, 6}}};

}  // namespace

Steps::Steps(const Diagram& source, const BitMatrix* simulating)
    : diagram(source), above(simulating), of(source) {
  for (State state = 0; state < diagram.states(); ++state)
    of[leaf_of(state)] = {kNoVariable, leaf_of(state), {opened(diagram.rows[state])}};
  Pacer pacer;
  for (Ref ref = 0; ref < diagram.nodes.size(); ++ref, pacer.step()) {
    const auto [variable, low, high] = diagram.nodes[ref];
    const Ref one = of[std::min(low, high)].only_target;
    const Ref other = std::max(low, high) == kNowhere ? one : of[std::max(low, high)].only_target;
    of[ref] = {variable, one == other ? one : kNowhere, {opened(low), opened(high)}};
    has_only_targets = has_only_targets || of[ref].only_target != kNowhere;
    has_nested_choices =
        has_nested_choices ||
        (variable == kChoice && (of[low].variable == kChoice || of[high].variable == kChoice));
  }
}

void NodeSets::settle(Buffer<Ref>& set) {
  if (steps_.has_nested_choices) open_choices(set);
  if (set.size() <= kFewMembers / 2) {
    sort_few<kFewMembers / 2>(set, kNetworkOf4);
  } else if (set.size() <= kFewMembers) {
    sort_few<kFewMembers>(set, kNetworkOf8);
  } else {
    sort_unique(set);
  }
  if (steps_.has_only_targets && !set.empty() && !is_leaf(set[0]) && is_leaf(set[set.size() - 1]))
    drop_needless_nodes(set);
  if (steps_.above != nullptr) drop_simulated_states(set);
}

void NodeSets::drop_simulated_states(Buffer<Ref>& set) const {
  Ref* const first = std::lower_bound(set.begin(), set.end(), kFirstLeaf);
  Ref* kept = first;
  for (Ref* next = first; next != set.end(); ++next) {
    const Word* above = steps_.above->row(state_of(*next));
    const auto is_above = [&](Ref leaf) { return test_bit(above, state_of(leaf)); };
    if (std::none_of(first, kept, is_above) && std::none_of(next + 1, set.end(), is_above))
      *kept++ = *next;
  }
  set.resize(kept - set.begin());
}

// Parents come after their children, so a heap gives all copies of a choice in a row.
void NodeSets::open_choices(Buffer<Ref>& set) {
  const auto is_put_aside = [&](Ref ref) {
    if (steps_.of[ref].variable != kChoice) return ref == kNowhere;
    choices_.push_back(ref);
    std::push_heap(choices_.begin(), choices_.end());
    return true;
  };
  set.resize(std::remove_if(set.begin(), set.end(), is_put_aside) - set.begin());
  for (Ref last = kNowhere; !choices_.empty();) {
    std::pop_heap(choices_.begin(), choices_.end());
    const Ref choice = choices_.pop_back();
    if (choice == std::exchange(last, choice)) continue;
    for (const Ref child : steps_.opened(choice)) {
      if (!is_put_aside(child)) set.push_back(child);
    }
  }
}

// A node that could only add a state which the set has anyway would make it test for nothing.
void NodeSets::drop_needless_nodes(Buffer<Ref>& set) const {
  Ref* const leaves = std::lower_bound(set.begin(), set.end(), kFirstLeaf);
  Ref* const kept = std::remove_if(set.begin(), leaves, [&](Ref node) {
    return std::binary_search(leaves, set.end(), steps_.of[node].only_target);
  });
  if (kept != leaves) set.resize(std::copy(leaves, set.end(), kept) - set.begin());
}

}  // namespace powerset::detail::symbolic
