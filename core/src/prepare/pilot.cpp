#include "prepare/pilot.hpp"

namespace powerset::detail {
namespace {

// A few of the labels on which the subset has edges, starting at a random one.
std::vector<Symbol> labels_to_try(const Graph& graph, const std::vector<State>& subset, Word draw) {
  constexpr std::size_t kMostLabels = 12;
  constexpr std::size_t kMostEdges = 1024;
  std::vector<Symbol> labels;
  for (std::size_t index = 0; index < subset.size() && labels.size() < kMostEdges; ++index) {
    for (const Edge edge : graph.labelled_row(subset[index])) {
      if (labels.empty() || labels.back() != edge.symbol) labels.push_back(edge.symbol);
    }
  }
  sort_unique(labels);
  if (!labels.empty())
    std::rotate(labels.data(), &labels[draw % labels.size()], labels.data() + labels.size());
  labels.resize(std::min(labels.size(), kMostLabels));
  return labels;
}

}  // namespace

// Each step tries a few labels and follows the largest successor: large subsets have the most
// combinations, so most DFA states are like them.
SubsetSample sample_subsets(const Graph& graph, const Survey& survey) {
  constexpr int kMostSteps = 96;
  const std::uint64_t budget = 30'000 + graph.edges.size() / 64;

  Closure closure(graph);
  const auto start = closure.of(graph.initial);
  const std::vector<State> first(start.begin(), start.end());
  std::vector<State> subset = first;
  SubsetSample sum;
  double weights = 0;
  std::uint64_t work = 0;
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
    const auto labels = labels_to_try(graph, subset, mix(step));
    work += labels.size() * (subset.size() + edges / graph.labels);
    if (work > budget) break;

    std::vector<State> largest;
    for (const Symbol label : labels) {
      const auto next = closure.after(subset, label);
      if (next.size() > largest.size()) largest.assign(next.begin(), next.end());
    }
    subset = largest.empty() ? first : std::move(largest);
  }
  return {sum.entries / weights, sum.closure / weights, sum.edges / weights};
}

}  // namespace powerset::detail
