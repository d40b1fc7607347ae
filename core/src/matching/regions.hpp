// Takes a rule set's NFA apart again: a rule's region is the states that lead to its output.
#pragma once

#include <optional>

#include "automata/graph.hpp"

namespace powerset::detail {

// Those of the final states that have no output are taken for one more rule.
using RuleId = std::int64_t;
inline constexpr RuleId kNoOutput = INT64_MAX;

inline RuleId rule_of(OutputValue value, Reporting reporting) {
  return reporting.is_anywhere ? std::abs(RuleId{value}) : value;
}

struct Region {
  struct Member {
    State state;
    std::uint32_t distance;  // the fewest symbols from there to the output
  };

  RuleId rule;
  Vector<Member> members;
};

// In the order of the rules. Nothing if they overlap so much that their members and those members'
// edges are more than `most`.
std::optional<std::vector<Region>> regions_of(const Graph& graph, std::uint64_t most);

}  // namespace powerset::detail
