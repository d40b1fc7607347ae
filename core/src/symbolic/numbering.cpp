#include "symbolic/numbering.hpp"

#include "system/governor.hpp"

namespace powerset::detail::symbolic {
namespace {

class Numberer {
 public:
  Numberer(const Diagram& dfa, std::span<const Word> ranks)
      : dfa_(dfa),
        ranks_(ranks),
        places_(places_by_level(dfa.variables)),
        sorts_(!ranks.empty() || !is_tested_as_shown(dfa.variables)),
        copies_(dfa),
        result_{dfa.variables} {}

  Diagram run(std::span<const Ref> starts, bool complete) && {
    constexpr State kStatesAhead = 8;
    result_.nodes.expect(dfa_.nodes.size());
    for (const Ref start : starts) result_.initial.push_back(state_of(copy(start)));
    if (!complete) copies_[kNowhere] = kNowhere + kBias;
    for (State state = 0; state < queue_.size(); ++state) {
      if (state + 2 * kStatesAhead < queue_.size())
        prefetch_ahead(queue_[state + kStatesAhead], queue_[state + 2 * kStatesAhead]);
      const auto first_node = static_cast<Ref>(result_.nodes.size());
      const auto first_state = static_cast<State>(queue_.size());
      result_.add_state(copy(row_of(queue_[state])), dfa_.is_final(queue_[state]));
      if (sorts_ && queue_.size() > first_state + 1) sort_new_states(first_node, first_state);
    }
    return std::move(result_);
  }

 private:
  // It makes 0 stand for no copy: no leaf or node is that far from 0.
  static constexpr Ref kBias = kFirstLeaf;

  [[nodiscard]] Ref row_of(Ref leaf) const {
    return leaf == kNowhere ? leaf : dfa_.rows[state_of(leaf)];
  }

  void prefetch_ahead(Ref near, Ref far) const {
    if (far != kNowhere) prefetch_line(&dfa_.rows[state_of(far)]);
    const Ref row = row_of(near);
    prefetch_line(&copies_[row]);
    if (!is_leaf(row)) prefetch_line(&dfa_.nodes[row]);
  }

  Ref copy(Ref ref) {  // NOLINT(misc-no-recursion): once for each variable
    if (copies_[ref] != 0) return copies_[ref] - kBias;
    pacer_.step();
    Ref made = leaf_of(static_cast<State>(queue_.size()));
    if (is_leaf(ref)) {
      queue_.push_back(ref);
    } else {
      const Node node = dfa_.nodes[ref];
      result_.nodes.push_back({node.variable, copy(node.low), copy(node.high)});
      made = static_cast<Ref>(result_.nodes.size() - 1);
    }
    copies_[ref] = made + kBias;
    return made;
  }

  // Only a row's new nodes lead to new states. The lowest letter to each is a shortest path, where
  // a true variable costs its digit.
  void find_lowest_letters(Ref first_node, State first_state, std::size_t words) {
    const std::size_t states = queue_.size() - first_state;
    letters_.assign((states + result_.nodes.size() - first_node) * words, ~Word{0});
    std::fill_n(letters_.rbegin(), words, 0);
    const auto offer = [&](Ref child, const Word* letter) {
      if (child == kNowhere ||
          (is_leaf(child) ? state_of(child) < first_state : child < first_node))
        return;
      Word* known = &letters_[words * (is_leaf(child) ? state_of(child) - first_state
                                                      : states + child - first_node)];
      if (std::lexicographical_compare(letter, letter + words, known, known + words))
        std::copy_n(letter, words, known);
    };
    for (std::size_t ref = result_.nodes.size(); ref-- > first_node;) {
      const auto [level, low, high] = result_.nodes[ref];
      Word* letter = &letters_[words * (states + ref - first_node)];
      offer(low, letter);
      if (level != kChoice) letter[places_[level] / 64] |= bit_mask(~places_[level]);
      offer(high, letter);
    }
  }

  void sort_new_states(Ref first_node, State first_state) {
    const std::size_t words = std::max<std::size_t>(1, words_for(places_.size()));
    find_lowest_letters(first_node, first_state, words);
    found_.assign(queue_.begin() + first_state, queue_.end());
    const auto letter_of = [&](Ref old) {
      return &letters_[words * (state_of(copies_[old] - kBias) - first_state)];
    };
    governed_sort(queue_.begin() + first_state, queue_.end(), [&](Ref one, Ref other) {
      const auto [left, right] =
          std::mismatch(letter_of(one), letter_of(one) + words, letter_of(other));
      if (left != letter_of(one) + words) return *left < *right;
      return !ranks_.empty() && ranks_[state_of(one)] < ranks_[state_of(other)];
    });
    for (State state = first_state; state < queue_.size(); ++state)
      copies_[queue_[state]] = leaf_of(state) + kBias;
    for (Node& node : std::span(result_.nodes).subspan(first_node)) {
      for (Ref* child : {&node.low, &node.high}) {
        if (is_leaf(*child) && *child != kNowhere && state_of(*child) >= first_state)
          *child = copies_[found_[state_of(*child) - first_state]] - kBias;
      }
    }
  }

  const Diagram& dfa_;
  std::span<const Word> ranks_;
  Places places_;  // by level
  bool sorts_;
  Vector<Word> letters_;  // for a row's new states, and then for its new nodes
  Vector<Ref> found_;
  RefValues<Ref> copies_;
  Buffer<Ref> queue_;
  Diagram result_;
  Pacer pacer_;
};

}  // namespace

Diagram numbered(const Diagram& dfa, Ref start, bool complete) {
  return Numberer(dfa, {}).run({&start, 1}, complete);
}

Diagram numbered_nfa(const Diagram& nfa, std::span<const Word> ranks) {
  Vector<Ref> starts(nfa.initial.size());
  std::ranges::transform(nfa.initial, starts.begin(), leaf_of);
  return Numberer(nfa, ranks).run(starts, false);
}

}  // namespace powerset::detail::symbolic
