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

void SubsetFamily::add(SparseSet members) {
  add_to_leaf(members, {});
  for (; !full_leaves_.empty(); full_leaves_.pop_back())
    split(full_leaves_.back(), choose_pivots(full_leaves_.back()));
}

void SubsetFamily::find_way(SparseSet members, std::vector<Turn>& way) const {
  way.clear();
  for (std::uint32_t node = 0; !nodes_[node].branches.empty();) {
    const auto best = best_branch(node, members, 0);
    way.push_back({nodes_[node].branches.size(), best});
    if (!best) return;
    node = nodes_[node].branches[*best].node;
  }
}

void SubsetFamily::split_full_leaves(Team& team) {
  std::vector<std::vector<State>> pivots(full_leaves_.size());
  const auto choose = [&](std::size_t index) {
    pivots[index] = choose_pivots(full_leaves_[index]);
  };
  pivots.size() == 1 ? choose(0) : team.run_each(pivots.size(), choose);
  for (std::size_t index = 0; index < pivots.size(); ++index)
    split(full_leaves_[index], pivots[index]);
  full_leaves_.clear();
}

void SubsetFamily::add_to_leaf(SparseSet members, std::span<const Turn> way) {
  has_empty_subset_ = has_empty_subset_ || members.empty();
  if (has_empty_subset_) return;
  Entry entry{words_.size(), static_cast<std::uint32_t>(members.size()), {}};
  words_.append(members);
  for (std::size_t probe = 0; probe < entry.probes.size(); ++probe) {
    entry.probes.at(probe) = drawn_member(members[probe * members.size() / entry.probes.size()],
                                          mix(entry.begin + probe));
  }
  std::uint32_t node = 0;
  for (std::size_t depth = 0; !nodes_[node].branches.empty(); ++depth) {
    const Turn turn = depth < way.size() ? way[depth] : Turn();
    const auto best = turn.branch ? turn.branch : best_branch(node, members, turn.seen_branches);
    Branch& branch =
        best ? nodes_[node].branches[*best]
             : add_branch(node, entry.probes.at(mix(entry.begin) % entry.probes.size()));
    ++branch.subsets;
    node = branch.node;
  }
  nodes_[node].entries.push_back(entry);
  if (nodes_[node].entries.size() >= kLargestLeaf && std::ranges::count(full_leaves_, node) == 0)
    full_leaves_.push_back(node);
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
std::optional<std::size_t> SubsetFamily::best_branch(std::uint32_t node, SparseSet members,
                                                     std::size_t first) const {
  const Vector<Branch>& branches = nodes_[node].branches;
  std::optional<std::size_t> best;
  std::uint32_t fewest = UINT32_MAX;
  for (std::size_t index = first; index < branches.size(); ++index) {
    if (branches[index].subsets >= fewest || !holds(members, branches[index].pivot)) continue;
    fewest = branches[index].subsets;
    best = index;
  }
  return best;
}

// Each subset's rarest member becomes its pivot, and the next ones its probes. Neighbouring states
// tell less apart, so each word offers only one.
std::vector<State> SubsetFamily::choose_pivots(std::uint32_t leaf) {
  Vector<Entry>& entries = nodes_[leaf].entries;
  std::vector<State> pivots;
  std::size_t words = 0;
  for (const Entry& entry : entries) words = std::max(words, members_of(entry).back().index + 1);
  Vector<std::uint16_t> holders(64 * words);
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
      entries = Vector<Entry>{entry};
      return {};
    }
    for (std::size_t probe = 0; probe < entry.probes.size() && count > 1; ++probe)
      entry.probes.at(probe) = offers[1 + probe % (count - 1)].second;
    pivots.push_back(pivot);
  }
  return pivots;
}

void SubsetFamily::split(std::uint32_t leaf, std::span<const State> pivots) {
  if (pivots.empty()) return;
  const Vector<Entry> entries = std::exchange(nodes_[leaf].entries, {});
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const auto known = std::ranges::find(nodes_[leaf].branches, pivots[index], &Branch::pivot);
    Branch& branch =
        known != nodes_[leaf].branches.end() ? *known : add_branch(leaf, pivots[index]);
    ++branch.subsets;
    nodes_[branch.node].entries.push_back(entries[index]);
  }
}

}  // namespace powerset::detail
