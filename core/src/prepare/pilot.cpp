#include "prepare/pilot.hpp"

namespace powerset::detail {
namespace {

// The label of the `index`-th labelled edge that leaves the subset.
Symbol label_of_edge(const Graph& graph, const std::vector<State>& subset, std::uint64_t index) {
  for (const State state : subset) {
    const auto row = graph.labelled_row(state);
    if (index < row.size()) return row[index].symbol;
    index -= row.size();
  }
  return 0;
}

}  // namespace

// Each step tries a few labels and follows the largest successor: large subsets have the most
// combinations, so most DFA states are like them.
SubsetSample sample_subsets(const Graph& graph, const Survey& survey) {
  constexpr int kMostSteps = 96;
  constexpr int kTries = 3;
  const std::uint64_t budget = 40'000 + graph.edges.size() / 64;

  Closure closure(graph);
  const auto start = closure.of(graph.initial);
  const std::vector<State> first(start.begin(), start.end());
  std::vector<State> subset = first;
  SubsetSample sum;
  double weights = 0;
  std::uint64_t work = 0;
  Word draws = 0;
  for (int step = 1; step <= kMostSteps; ++step) {
    std::uint64_t edges = 0;
    // Later steps weigh more, since the first subsets are not typical.
    for (const State state : subset) {
      edges += graph.labelled_row(state).size();
      sum.entries += survey.is_entry(state) ? step : 0;
    }
    sum.closure += static_cast<double>(step * subset.size());
    sum.edges += static_cast<double>(step * edges);
    weights += step;
    work += kTries * (subset.size() + edges / std::max(1U, graph.labels));
    if (work > budget) break;

    std::vector<State> largest;
    for (int attempt = 0; attempt < kTries && edges != 0; ++attempt) {
      const auto next = closure.after(subset, label_of_edge(graph, subset, mix(++draws) % edges));
      if (next.size() > largest.size()) largest.assign(next.begin(), next.end());
    }
    subset = largest.empty() ? first : std::move(largest);
  }
  return {sum.entries / weights, sum.closure / weights, sum.edges / weights};
}

}  // namespace powerset::detail
