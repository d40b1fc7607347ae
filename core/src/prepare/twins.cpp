#include "prepare/twins.hpp"

#include "bisimulation/bisimulation.hpp"
#include "bisimulation/bundles.hpp"

namespace powerset::detail {
namespace {

// Each state's incoming edges, counted up to 2. Being initial counts as 2.
Buffer<std::uint8_t> ways_in(const Graph& graph) {
  Buffer<std::uint8_t> ways(graph.size());
  for (const Edge edge : graph.edges) ways[edge.target] += ways[edge.target] < 2 ? 1 : 0;
  for (const State state : graph.initial) ways[state] = 2;
  return ways;
}

bool has_twins(const Graph& graph, const Buffer<std::uint8_t>& ways) {
  for (State state = 0; state < graph.size(); ++state) {
    const Edge* last = nullptr;
    for (const Edge& edge : graph.row(state)) {
      if (ways[edge.target] != 1) continue;
      if (last != nullptr && last->symbol == edge.symbol) return true;
      last = &edge;
    }
  }
  return false;
}

}  // namespace

std::optional<Graph> merge_twins(const Graph& graph) {
  constexpr std::size_t kAhead = 12;
  const auto ways = ways_in(graph);
  if (!has_twins(graph, ways)) return std::nullopt;

  // Groups are the new states, found breadth-first. Their members stand in one queue.
  Buffer<State> members;
  Buffer<std::uint32_t> group_begin;
  Buffer<State> own_group_plus_one(graph.size());
  const auto open_group = [&] {
    group_begin.push_back(static_cast<std::uint32_t>(members.size()));
    return static_cast<State>(group_begin.size() - 1);
  };
  const auto own_group = [&](State state) {
    if (own_group_plus_one[state] == 0) {
      own_group_plus_one[state] = open_group() + 1;
      members.push_back(state);
    }
    return own_group_plus_one[state] - 1;
  };

  Graph merged(graph.symbols);
  for (const State state : graph.initial) merged.initial.push_back(own_group(state));
  Buffer<Edge> to_twins;
  for (State group = 0; group < group_begin.size(); ++group) {
    const std::size_t end =
        group + 1 < group_begin.size() ? group_begin[group + 1] : members.size();
    bool final = false;
    to_twins.clear();
    for (std::size_t index = group_begin[group]; index < end; ++index) {
      // A group's members lie far apart.
      if (index + 2 * kAhead < members.size()) {
        prefetch_line(&graph.offsets[members[index + 2 * kAhead]]);
        prefetch_line(&ways[members[index + 2 * kAhead]]);
        prefetch_line(graph.row(members[index + kAhead]).data());
      }
      const State member = members[index];
      final |= graph.is_final(member);
      merged.add_outputs_of(graph, member);
      for (const Edge edge : graph.row(member)) {
        if (ways[edge.target] == 1) {
          to_twins.push_back(edge);
        } else {
          merged.edges.push_back({edge.symbol, own_group(edge.target)});
        }
      }
    }
    sort_row(to_twins);
    for (std::size_t index = 0; index < to_twins.size(); ++index) {
      if (index == 0 || to_twins[index].symbol != to_twins[index - 1].symbol) {
        merged.edges.push_back({to_twins[index].symbol, open_group()});
      }
      members.push_back(to_twins[index].target);
    }
    merged.close_row(final);
  }
  return merged;
}

std::optional<Graph> merge_looping_twins(const Graph& graph, Team& team, Governor& governor) {
  const StateMap twins = backward_bisimilar_states(bundled({&graph}), team, governor);
  if (twins.size == graph.size()) return std::nullopt;
  return quotient(graph, twins, team);
}

}  // namespace powerset::detail
