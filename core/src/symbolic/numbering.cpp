#include "symbolic/numbering.hpp"

#include "system/governor.hpp"

namespace powerset::detail::symbolic {
namespace {

class Numberer {
 public:
  explicit Numberer(const Diagram& dfa) : dfa_(dfa), copies_(dfa), result_{dfa.variables} {}

  Diagram run(Ref start, bool complete) && {
    constexpr State kStatesAhead = 8;
    result_.initial.push_back(0);
    result_.nodes.expect(dfa_.nodes.size());
    copy(start);
    if (!complete) copies_[kNowhere] = kNowhere + kBias;
    for (State state = 0; state < queue_.size(); ++state) {
      if (state + 2 * kStatesAhead < queue_.size())
        prefetch_ahead(queue_[state + kStatesAhead], queue_[state + 2 * kStatesAhead]);
      result_.add_state(copy(row_of(queue_[state])), dfa_.is_final(queue_[state]));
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

  const Diagram& dfa_;
  RefValues<Ref> copies_;
  Buffer<Ref> queue_;
  Diagram result_;
  Pacer pacer_;
};

}  // namespace

Diagram numbered(const Diagram& dfa, Ref start, bool complete) {
  return Numberer(dfa).run(start, complete);
}

}  // namespace powerset::detail::symbolic
