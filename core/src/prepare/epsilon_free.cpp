#include "prepare/epsilon_free.hpp"

#include "system/governed.hpp"

namespace powerset::detail {
namespace {

// Skips states that only pass on to one other. The bound ends a cycle of them.
State skip_chain(const Graph& graph, State state) {
  constexpr int kMostSteps = 32;
  for (int step = 0; step < kMostSteps; ++step) {
    const auto row = graph.row(state);
    if (row.size() != 1 || row[0].symbol != kEpsilon || graph.is_final(state)) break;
    state = row[0].target;
  }
  return state;
}

}  // namespace

std::optional<Graph> fold_epsilon(const Graph& graph, const Survey& survey, std::uint64_t budget) {
  Buffer<State> number(graph.size());
  for (State state = 0, entries = 0; state < graph.size(); ++state) {
    if (survey.is_entry(state)) number[state] = entries++;
  }
  Closure sources(graph);
  Closure targets(graph);
  std::uint64_t work = 0;
  const auto for_each_key_member = [&](std::span<const State> seeds, auto visit) {
    const auto states = survey.epsilon_reaches_entries ? targets.of(seeds) : seeds;
    work += states.size();
    for (const State state : states) {
      if (survey.is_entry(state)) visit(number[state]);
    }
  };

  Graph folded(graph.symbols);
  for_each_key_member(graph.initial, [&](State state) { folded.initial.push_back(state); });
  sort_unique(folded.initial);
  // The alternatives of a pattern all end in chains to one state, whose row is worked out once.
  Vector<State> folded_from(graph.size(), kNoState);
  for (State entry = 0; entry < graph.size(); ++entry) {
    if (!survey.is_entry(entry)) continue;
    const State source = skip_chain(graph, entry);
    if (const State same = std::exchange(folded_from[source], folded.size()); same != kNoState) {
      work += folded.row(same).size() + folded.outputs(same).size();
      if (work > budget) return std::nullopt;
      // Growing during the copy could move the row that is being copied.
      folded.edges.reserve(folded.edges.size() + folded.row(same).size());
      folded.edges.append(folded.row(same));
      folded.add_outputs_of(folded, same);
      folded.close_row(folded.is_final(same));
      continue;
    }
    const auto closure = sources.of({&source, 1});
    work += closure.size();
    for (const State state : closure) {
      folded.add_outputs_of(graph, state);
      for (const Edge& edge : graph.symbol_row(state)) {
        for_each_key_member({&edge.target, 1},
                            [&](State target) { folded.edges.push_back({edge.symbol, target}); });
        if (work > budget) return std::nullopt;
      }
    }
    if (work > budget) return std::nullopt;
    folded.close_row(any_final(graph, closure));
  }
  return folded;
}

}  // namespace powerset::detail
