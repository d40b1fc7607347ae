#include "symbolic/partition.hpp"

#include <fmt/format.h>

#include <bit>

#include "symbolic/pair_map.hpp"

namespace powerset::detail::symbolic {
namespace {

struct Part {
  const Nodes& nodes;
  Ref root;
};

// NOLINTBEGIN(misc-no-recursion): once for each variable, and for each halving

// Different pairs stand for different functions, so the result is reduced without a look.
class Refiner {
 public:
  Refiner(Part first, Part second, std::size_t most)
      : first_(first), second_(second), most_(most) {}

  Diagram run() && {
    const Ref root = pair(first_.root, second_.root);
    result_.rows[0] = root;
    return std::move(result_);
  }

 private:
  Ref pair(Ref one, Ref other) {
    return known_.remembered(one, other, [&] {
      if (result_.nodes.size() >= kMostFormulaNodes) fail_for_nodes();
      const auto top = std::min(first_.nodes.variable_of(one), second_.nodes.variable_of(other));
      if (top == kNoVariable) {
        if (result_.states() == most_)
          throw TooManyMinterms(fmt::format("the formulas pass the limit of {} minterms", most_));
        return leaf_of(result_.add_state(kNowhere, false));
      }
      const auto side = [&](bool value) {
        return pair(first_.nodes.given(one, top, value), second_.nodes.given(other, top, value));
      };
      result_.nodes.push_back({top, side(false), side(true)});
      return static_cast<Ref>(result_.nodes.size() - 1);
    });
  }

  Part first_;
  Part second_;
  std::size_t most_;
  PairMap known_;
  Diagram result_;
};

// For each variable, its value in one assignment of each minterm, as bits.
std::vector<Vector<Word>> sample_assignments(const Diagram& partition, std::size_t words) {
  RefValues<Ref> parent(partition);
  std::size_t variables = 0;
  for (Ref ref = 0; ref < partition.nodes.size(); ++ref) {
    parent[partition.nodes[ref].low] = parent[partition.nodes[ref].high] = ref;
    variables = std::max<std::size_t>(variables, partition.nodes[ref].variable + 1);
  }
  std::vector<Vector<Word>> values(variables, Vector<Word>(words));
  for (State minterm = 0; minterm < partition.states(); ++minterm) {
    for (Ref ref = leaf_of(minterm); ref != partition.rows[0]; ref = parent[ref]) {
      const Node node = partition.nodes[parent[ref]];
      if (node.high == ref) set_bit(values[node.variable].data(), minterm);
    }
  }
  return values;
}

}  // namespace

Diagram partition_by(const Nodes& nodes, std::span<const Ref> guards, std::size_t most) {
  if (guards.size() <= 2) {
    const auto at = [&](std::size_t index) {
      return index < guards.size() ? guards[index] : kHolds;
    };
    return Refiner({nodes, at(0)}, {nodes, at(1)}, most).run();
  }
  const Diagram first = partition_by(nodes, guards.first(guards.size() / 2), most);
  const Diagram second = partition_by(nodes, guards.subspan(guards.size() / 2), most);
  return Refiner({first.nodes, first.rows[0]}, {second.nodes, second.rows[0]}, most).run();
}
// NOLINTEND(misc-no-recursion)

// A guard holds on all of a minterm or on none of it, so it is evaluated on 64 samples at once.
std::vector<Vector<State>> minterms_within(const Diagram& partition, const Nodes& nodes,
                                           std::span<const Ref> guards) {
  const std::size_t words = words_for(partition.states());
  const auto samples = sample_assignments(partition, words);
  std::vector<Vector<State>> within(guards.size());
  RefValues<Word> holds(1, nodes.size());
  Pacer pacer;
  for (std::size_t word = 0; word < words; ++word) {
    holds[kHolds] = ~Word{0} >> (64 - std::min<std::size_t>(64, partition.states() - 64 * word));
    for (Ref ref = 0; ref < nodes.size(); ++ref) {
      const auto [variable, low, high] = nodes[ref];
      const Word values = variable < samples.size() ? samples[variable][word] : 0;
      holds[ref] = (values & holds[high]) | (~values & holds[low]);
    }
    for (std::size_t index = 0; index < guards.size(); ++index) {
      for (Word rest = holds[guards[index]]; rest != 0; rest &= rest - 1)
        within[index].push_back(static_cast<State>(64 * word + std::countr_zero(rest)));
    }
    pacer.step(nodes.size() + guards.size());
  }
  return within;
}

}  // namespace powerset::detail::symbolic
