#include "subsets/families/subset_family.hpp"

#include <algorithm>

namespace powerset::detail {
namespace {

constexpr std::size_t kLargestLeaf = 64;

bool holds(SparseSet members, State state) {
  const auto word = std::ranges::lower_bound(members, state / 64, {}, &RowWord::index);
  return word != members.end() && word->index == state / 64 && (word->bits & bit_mask(state)) != 0;
}

// Some member of the word, which the draw selects.
State drawn_member(RowWord word, Word draw) {
  const auto turn = static_cast<int>(draw % 64);
  return static_cast<State>(64 * word.index +
                            (std::countr_zero(std::rotr(word.bits, turn)) + turn) % 64);
}

}  // namespace

bool SubsetFamily::has_one_within(const Word* states, std::uint64_t& steps) const {
  return has_empty_subset_ || has_one_within(nodes_[0], states, steps);
}

// The newest subsets are the most like those that are being explored.
// NOLINTNEXTLINE(misc-no-recursion): each level takes a leaf's worth of subsets to make
bool SubsetFamily::has_one_within(const Node& node, const Word* states,
                                  std::uint64_t& steps) const {
  steps += node.entries.size() + node.branches.size();
  for (auto entry = node.entries.rbegin(); entry != node.entries.rend(); ++entry) {
    Word has_all = 1;
    for (const State probe : entry->probes) has_all &= states[probe / 64] >> probe % 64;
    if (has_all != 0 && lies_within(members_of(*entry), states)) return true;
  }
  for (auto branch = node.branches.rbegin(); branch != node.branches.rend(); ++branch) {
    if (test_bit(states, branch->pivot) && has_one_within(nodes_[branch->node], states, steps))
      return true;
  }
  return false;
}

void SubsetFamily::add(SparseSet members, Place place) {
  has_empty_subset_ = has_empty_subset_ || members.empty();
  if (has_empty_subset_) return;
  Entry entry{words_.size(), static_cast<std::uint32_t>(members.size()), {}};
  words_.append(members);
  for (std::size_t probe = 0; probe < entry.probes.size(); ++probe) {
    entry.probes.at(probe) = drawn_member(members[probe * members.size() / entry.probes.size()],
                                          mix(entry.begin + probe));
  }
  std::uint32_t node = 0;
  while (!nodes_[node].branches.empty()) {
    const auto best = best_place(node, members, std::exchange(place, {})).branch;
    Branch& branch =
        best ? nodes_[node].branches[*best]
             : add_branch(node, entry.probes.at(mix(entry.begin) % entry.probes.size()));
    ++branch.subsets;
    node = branch.node;
  }
  nodes_[node].entries.push_back(entry);
  if (nodes_[node].entries.size() == kLargestLeaf) split(node);
}

void SubsetFamily::take_over(SubsetFamily other) {
  if (other.words_.size() > words_.size()) std::swap(*this, other);
  has_empty_subset_ = has_empty_subset_ || other.has_empty_subset_;
  for (const Node& node : other.nodes_) {
    for (const Entry& entry : node.entries) add(other.members_of(entry));
  }
}

SubsetFamily::Branch& SubsetFamily::add_branch(std::uint32_t node, State pivot) {
  const auto leaf = static_cast<std::uint32_t>(nodes_.size());
  nodes_.emplace_back();
  return nodes_[node].branches.emplace_back(Branch{pivot, leaf, 0});
}

// The smallest branch that it fits, whose pivot is likely to be the rarest.
SubsetFamily::Place SubsetFamily::best_place(std::uint32_t node, SparseSet members,
                                             Place so_far) const {
  const Vector<Branch>& branches = nodes_[node].branches;
  std::uint32_t fewest = so_far.branch ? branches[*so_far.branch].subsets : UINT32_MAX;
  for (std::size_t index = so_far.seen_branches; index < branches.size(); ++index) {
    if (branches[index].subsets >= fewest || !holds(members, branches[index].pivot)) continue;
    fewest = branches[index].subsets;
    so_far.branch = index;
  }
  return {branches.size(), so_far.branch};
}

// Each subset's rarest member becomes its pivot, and the next ones its probes. Neighbouring states
// tell less apart, so each word offers only one.
void SubsetFamily::split(std::uint32_t leaf) {
  Vector<Entry> entries = std::exchange(nodes_[leaf].entries, {});
  std::size_t words = 0;
  for (const Entry& entry : entries) words = std::max(words, members_of(entry).back().index + 1);
  Vector<std::uint8_t> holders(64 * words);
  for (const Entry& entry : entries)
    for_each_member(members_of(entry), [&](State state) { ++holders[state]; });
  std::vector<std::pair<std::size_t, State>> offers;
  for (Entry& entry : entries) {
    offers.clear();
    for (const RowWord& word : members_of(entry)) {
      auto& offer = offers.emplace_back(SIZE_MAX, 0);
      for_each_member({&word, 1},
                      [&](State state) { offer = std::min(offer, {holders[state], state}); });
    }
    const std::size_t count = std::min(1 + entry.probes.size(), offers.size());
    std::partial_sort(offers.data(), offers.data() + count, offers.data() + offers.size());
    const auto [rarest_holders, pivot] = offers.front();
    // This one lies within all the others, which are then not needed.
    if (rarest_holders == entries.size()) {
      nodes_[leaf] = {{entry}, {}};
      return;
    }
    for (std::size_t probe = 0; probe < entry.probes.size() && count > 1; ++probe)
      entry.probes.at(probe) = offers[1 + probe % (count - 1)].second;
    const auto known = std::ranges::find(nodes_[leaf].branches, pivot, &Branch::pivot);
    Branch& branch = known != nodes_[leaf].branches.end() ? *known : add_branch(leaf, pivot);
    ++branch.subsets;
    nodes_[branch.node].entries.push_back(entry);
  }
}

}  // namespace powerset::detail
