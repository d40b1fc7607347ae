// The union of several rows, as a set of their nodes. Such a set has two successors, on the first
// variable that a member tests. A set of leaves is a subset of the states.
//
// Sets are small, and what their members are is hard to foresee. So the usual step has no branch
// that depends on a member.
#pragma once

#include <array>

#include "reduce/bit_matrix.hpp"
#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// What a step needs to know of each node and leaf. Any number of threads may read it.
struct Steps {
  using Both = std::array<Ref, 2>;  // the children of a choice, or anything else and nowhere
  struct Step {
    std::uint32_t variable;
    Ref only_target;  // the one leaf that a node can lead to, or else nowhere
    std::array<Both, 2> next;
  };

  explicit Steps(const Diagram& source, const BitMatrix* simulating = nullptr);

  [[nodiscard]] Both opened(Ref ref) const {
    const bool is_choice = diagram.nodes.variable_of(ref) == kChoice;
    return is_choice ? Both{diagram.nodes[ref].low, diagram.nodes[ref].high} : Both{ref, kNowhere};
  }

  const Diagram& diagram;
  const BitMatrix* above;  // for each state, those that make it needless
  RefValues<Step> of;
  bool has_nested_choices = false;
  bool has_only_targets = false;
};

// One thread's scratch space. A set is sorted, so its leaves come last, and it holds no choice.
class NodeSets {
 public:
  explicit NodeSets(const Steps& steps) : steps_(steps) {}

  static bool is_subset_of_states(std::span<const Ref> set) { return is_leaf(set[0]); }

  void unite_rows(std::span<const Ref> leaves, Buffer<Ref>& set) {
    gather(leaves, set, [&](Ref leaf) { return steps_.of[leaf].next[0]; });
  }

  [[nodiscard]] std::uint32_t first_variable(std::span<const Ref> set) const {
    std::uint32_t first = kNoVariable;
    for (const Ref ref : set) first = std::min(first, steps_.of[ref].variable);
    return first;
  }

  void follow(std::span<const Ref> from, std::uint32_t variable, bool value, Buffer<Ref>& set) {
    gather(from, set, [&](Ref ref) {
      const Steps::Step& step = steps_.of[ref];
      const Steps::Both& next = step.next[value ? 1 : 0];
      const Ref stays = -Ref{step.variable != variable};
      return Steps::Both{(ref & stays) | (next[0] & ~stays), next[1] | stays};
    });
  }

 private:
  static constexpr std::size_t kFewMembers = 8;

  template <class Successors>
  void gather(std::span<const Ref> from, Buffer<Ref>& set, Successors successors) {
    set.reserve(2 * from.size() + kFewMembers);
    Ref* out = set.data();
    for (const Ref ref : from) {
      for (const Ref next : successors(ref)) {
        *out = next;
        out += next != kNowhere ? 1 : 0;
      }
    }
    set.resize(out - set.data());
    settle(set);
  }
  void settle(Buffer<Ref>& set);
  void open_choices(Buffer<Ref>& set);
  void drop_needless_nodes(Buffer<Ref>& set) const;
  void drop_simulated_states(Buffer<Ref>& set) const;

  const Steps& steps_;
  Buffer<Ref> choices_;
};

}  // namespace powerset::detail::symbolic
