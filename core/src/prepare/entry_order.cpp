#include "prepare/entry_order.hpp"

#include <numeric>

namespace powerset::detail {
namespace {

Symbol mixed_group(const Graph& graph) { return graph.symbols + 1; }

// A state's group is its only symbol plus one, or 0 without any, or else the mixed group.
Buffer<Symbol> groups_of(const Graph& graph) {
  const Symbol mixed = mixed_group(graph);
  Buffer<Symbol> groups(graph.size());
  for (const Edge edge : graph.edges) {
    const Symbol own = edge.symbol + 1;  // 0 for an ε-edge
    Symbol& group = groups[edge.target];
    group = group == 0 || own == 0 || group == own ? group | own : mixed;
  }
  return groups;
}

// By the length of the shortest word that leads there. Those that no word reaches come last.
Buffer<State> entries_breadth_first(const Graph& graph, const Survey& survey) {
  Buffer<State> entries;
  Buffer<State> closure;
  Buffer<Word> seen(words_for(graph.size()));
  const auto meet = [&](State state, Buffer<State>& queue) {
    if (claim_bit(seen.data(), state)) queue.push_back(state);
  };
  for (const State state : graph.initial) meet(state, entries);
  for (std::size_t next = 0; next < entries.size(); ++next) {
    for (closure.push_back(entries[next]); !closure.empty();) {
      for (const Edge edge : graph.row(closure.pop_back()))
        meet(edge.target, edge.symbol == kEpsilon ? closure : entries);
    }
  }
  for (State state = 0; state < graph.size(); ++state) {
    if (!test_bit(seen.data(), state) && survey.is_entry(state)) entries.push_back(state);
  }
  return entries;
}

}  // namespace

EntryOrder EntryOrder::by_symbol(const Graph& graph, const Survey& survey) {
  assert(!survey.epsilon_reaches_entries);
  const Buffer<Symbol> groups = groups_of(graph);
  const Buffer<State> entries = entries_breadth_first(graph, survey);
  std::vector<State> next(std::size_t{mixed_group(graph)} + 2);
  for (const State state : entries) ++next[groups[state] + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  EntryOrder order{Buffer<State>(entries.size()), Buffer<State>(graph.size())};
  for (const State state : entries)
    order.states[order.number_of[state] = next[groups[state]]++] = state;
  return order;
}

bool is_mostly_entered_on_one_symbol(const Graph& graph) {
  const Buffer<Symbol> groups = groups_of(graph);
  const std::size_t to_mixed = std::ranges::count_if(graph.edges, [&](Edge edge) {
    return groups[edge.target] == mixed_group(graph) && edge.symbol != kEpsilon;
  });
  return 2 * to_mixed <= graph.edges.size() - graph.epsilon_edges;
}

}  // namespace powerset::detail
