// A leaf's hash is that of its group. When a group splits, its largest part keeps the hash, so a
// leaf gets a new one only a logarithmic number of times. Only the nodes above it are hashed again.
#include "symbolic/splitting.hpp"

#include <queue>

#include "automata/graph.hpp"

namespace powerset::detail::symbolic {
namespace {

class Splitter {
 public:
  Splitter(const Diagram& dfa, const RefValues<Ref>& same, Word seed)
      : dfa_(dfa), seed_(seed), users_(dfa), hashes_(dfa), is_due_(dfa), homes_(dfa.states(), 0) {
    for (Ref place = 0; place <= dfa.states(); ++place) members_.push_back(~place);
    governed_sort(members_.begin(), members_.end(),
                  [&](Ref one, Ref other) { return same[one] < same[other]; });
    for (std::uint32_t begin = 0, end = 0; begin < members_.size(); begin = end) {
      while (end < members_.size() && same[members_[end]] == same[members_[begin]]) ++end;
      add_group({begin, end});
    }
    changed_.clear();
    for (Ref ref = 0; ref < dfa.nodes.size(); ++ref) hash_again(ref);
    due_leaves_ = members_;
  }

  void run(RefValues<Ref>& same) && {
    while (!due_leaves_.empty()) {
      split_all_due();
      for (const Ref leaf : changed_) alert_users(leaf);
      changed_.clear();
      while (!due_nodes_.empty()) {
        const Ref ref = due_nodes_.top();
        due_nodes_.pop();
        is_due_[ref] = false;
        hash_again(ref);
        alert_users(ref);
      }
    }
    for (const Ref leaf : members_) {
      const std::uint32_t group = homes_[leaf].group;
      same[leaf] = group == homes_[kNowhere].group ? kNowhere : members_[groups_[group].begin];
    }
  }

 private:
  struct Range {
    [[nodiscard]] std::uint32_t size() const { return end - begin; }

    std::uint32_t begin;  // in members_
    std::uint32_t end;
  };
  struct Home {
    std::uint32_t group;
    std::uint32_t place;  // in members_
  };
  struct Due {
    auto operator<=>(const Due&) const = default;

    std::uint32_t group;
    Word row;
    Ref leaf;
  };

  void add_group(Range range) {
    for (std::uint32_t place = range.begin; place < range.end; ++place) {
      homes_[members_[place]] = {static_cast<std::uint32_t>(groups_.size()), place};
      hashes_[members_[place]] = mix(~seed_ - groups_.size());
      changed_.push_back(members_[place]);
    }
    groups_.push_back(range);
  }

  void hash_again(Ref ref) {
    const auto [variable, low, high] = dfa_.nodes[ref];
    hashes_[ref] = hash_of_test(mix(seed_ + variable), hashes_[low], hashes_[high]);
    pacer_.step();
  }

  void alert_users(Ref ref) {
    for (const Ref user : users_.of(ref)) {
      if (std::exchange(is_due_[user], true)) continue;
      is_leaf(user) ? due_leaves_.push_back(user) : due_nodes_.push(user);
    }
    if (ref == kNowhere) due_leaves_.push_back(kNowhere);
  }

  void split_all_due() {
    due_.clear();
    for (const Ref leaf : due_leaves_) {
      is_due_[leaf] = false;
      due_.push_back({homes_[leaf].group, hashes_[row_of(dfa_, leaf)], leaf});
    }
    due_leaves_.clear();
    governed_sort(due_.begin(), due_.end());
    for (auto first = due_.begin(), last = first; first != due_.end(); first = last) {
      while (last != due_.end() && last->group == first->group) ++last;
      split({first, last});
    }
  }

  // The members that are not due still have one hash, and make the last part.
  void split(std::span<const Due> due) {
    const Range whole = groups_[due.front().group];
    parts_.clear();
    for (std::uint32_t index = 0; index < due.size(); ++index) {
      const std::uint32_t place = whole.begin + index;
      const Ref other = std::exchange(members_[place], due[index].leaf);
      const std::uint32_t from = std::exchange(homes_[due[index].leaf].place, place);
      members_[from] = other;
      homes_[other].place = from;
      if (index == 0 || due[index].row != due[index - 1].row) parts_.push_back({place, place});
      ++parts_.back().end;
    }
    if (parts_.back().end != whole.end) parts_.push_back({parts_.back().end, whole.end});
    const Range largest = *std::ranges::max_element(parts_, {}, &Range::size);
    groups_[due.front().group] = largest;
    for (const Range part : parts_) {
      if (part.begin != largest.begin) add_group(part);
    }
    pacer_.step(due.size());
  }

  const Diagram& dfa_;
  Word seed_;
  Users users_;
  RefValues<Word> hashes_;
  RefValues<bool> is_due_;
  RefValues<Home> homes_;
  Vector<Ref> members_;  // group by group
  Vector<Range> groups_;
  Vector<Ref> changed_;
  std::priority_queue<Ref, Vector<Ref>, std::greater<>> due_nodes_;  // children first
  Vector<Ref> due_leaves_;
  Vector<Due> due_;
  Vector<Range> parts_;
  Pacer pacer_;
};

}  // namespace

void split_groups(const Diagram& dfa, RefValues<Ref>& same, Word seed) {
  Splitter(dfa, same, seed).run(same);
}

}  // namespace powerset::detail::symbolic
