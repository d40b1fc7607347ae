#include "symbolic/combine.hpp"

#include "symbolic/node_maker.hpp"
#include "symbolic/numbering.hpp"
#include "symbolic/order.hpp"

namespace powerset::detail::symbolic {
namespace {

class ProductMaker {
 public:
  ProductMaker(const Diagram& first, const Diagram& second) : first_(first), second_(second) {}

  Diagram run(Buffer<std::uint8_t>* finals_of_second) && {
    Diagram result{first_.variables};
    for (const State one : first_.initial) {
      for (const State other : second_.initial)
        result.initial.push_back(state_of(pair(leaf_of(one), leaf_of(other))));
    }
    while (result.states() < states_.size()) {
      const auto one = static_cast<State>(states_[result.states()] >> 32);
      const auto other = static_cast<State>(states_[result.states()]);
      result.add_state(pair(first_.rows[one], second_.rows[other]),
                       first_.finals[one] != 0 && second_.finals[other] != 0);
      if (finals_of_second != nullptr) finals_of_second->push_back(second_.finals[other]);
    }
    result.nodes = std::move(maker_).finish();
    // So far, the numbers follow the order of the tests.
    if (finals_of_second != nullptr ||
        (is_tested_as_shown(result.variables) && !has_choices(result)))
      return result;
    return numbered_nfa(result, states_);
  }

 private:
  // NOLINTBEGIN(misc-no-recursion): once for each variable, and for each choice on a path
  Ref pair(Ref one, Ref other) {
    if (one == kNowhere || other == kNowhere) return kNowhere;
    return known_.remembered(one, other, [&] {
      const std::uint32_t left = first_.nodes.variable_of(one);
      const std::uint32_t right = second_.nodes.variable_of(other);
      const std::uint32_t top =
          left == kChoice || right == kChoice ? kChoice : std::min(left, right);
      if (top == kNoVariable) return add_state(one, other);
      // Two choices are made one after the other.
      const auto side = [&](bool value) {
        return pair(first_.nodes.given(one, top, value),
                    left == kChoice ? other : second_.nodes.given(other, top, value));
      };
      const Ref low = side(false);
      return maker_.make(top, low, side(true));
    });
  }
  // NOLINTEND(misc-no-recursion)

  Ref add_state(Ref one, Ref other) {
    require_refs(states_.size());
    Governor::current()->count_states(1);
    states_.push_back(Word{state_of(one)} << 32 | state_of(other));
    return leaf_of(static_cast<State>(states_.size() - 1));
  }

  const Diagram& first_;
  const Diagram& second_;
  NodeMaker maker_;
  PairMap known_;
  Vector<Word> states_;  // of the first, and of the second
};

}  // namespace

Diagram united(const Diagram& first, const Diagram& second) {
  require_refs(first.size() + second.size());
  auto [both, added] = on_joint_variables(first, second);
  const auto moved = [states = both.states(),
                      nodes = static_cast<Ref>(both.nodes.size())](Ref ref) {
    return ref == kNowhere ? ref : is_leaf(ref) ? leaf_of(state_of(ref) + states) : ref + nodes;
  };
  for (const Node node : added.nodes)
    both.nodes.push_back({node.variable, moved(node.low), moved(node.high)});
  for (const State state : added.initial) both.initial.push_back(state + both.states());
  for (const Ref row : added.rows) both.rows.push_back(moved(row));
  both.finals.append(added.finals);
  return std::move(both);
}

Diagram product(const Diagram& first, const Diagram& second,
                Buffer<std::uint8_t>* finals_of_second) {
  Governor::current()->begin_count("pairs of states");
  const auto [left, right] = on_joint_variables(first, second);
  Diagram result = ProductMaker(left, right).run(finals_of_second);
  mend_order(result, std::max(nodes_a_state(first), nodes_a_state(second)));
  return result;
}

}  // namespace powerset::detail::symbolic
