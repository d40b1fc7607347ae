#include "matching/regions.hpp"

#include "system/governor.hpp"

namespace powerset::detail {
namespace {

Vector<std::pair<RuleId, State>> ends_of_rules(const Graph& graph) {
  Vector<std::pair<RuleId, State>> ends;
  for (State state = 0; state < graph.size(); ++state) {
    if (graph.is_final(state) && graph.outputs(state).empty()) ends.emplace_back(kNoOutput, state);
    for (const OutputValue value : graph.outputs(state))
      ends.emplace_back(rule_of(value, graph.reporting), state);
  }
  sort_unique(ends);
  return ends;
}

}  // namespace

std::optional<std::vector<Region>> regions_of(const Graph& graph, std::uint64_t most) {
  const Graph backward = reversed(graph);
  const auto ends = ends_of_rules(graph);
  std::vector<Region> regions;
  Buffer<std::uint32_t> latest_region(graph.size());  // plus one
  std::uint64_t size = 0;
  Pacer pacer;
  for (auto end = ends.begin(); end != ends.end();) {
    auto& [rule, members] = regions.emplace_back(Region{end->first, {}});
    const auto add = [&, &own = members](State state, std::uint32_t distance) {
      if (std::exchange(latest_region[state], regions.size()) == regions.size()) return;
      own.push_back({state, distance});
      size += 1 + graph.row(state).size();
      pacer.step();
    };
    for (; end != ends.end() && end->first == rule; ++end) add(end->second, 0);
    for (std::size_t begin = 0; begin < members.size();) {
      for (std::size_t next = begin; next < members.size(); ++next) {
        for (const Edge edge : backward.epsilon_row(members[next].state))
          add(edge.target, members[next].distance);
      }
      for (const std::size_t stop = members.size(); begin < stop; ++begin) {
        for (const Edge edge : backward.symbol_row(members[begin].state))
          add(edge.target, members[begin].distance + 1);
      }
    }
    if (size > most) return std::nullopt;
  }
  return regions;
}

}  // namespace powerset::detail
