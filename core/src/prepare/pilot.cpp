#include "prepare/pilot.hpp"

#include <map>
#include <unordered_set>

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

// It always goes on from the largest subset that it has found. Large subsets have the most
// combinations, so most DFA states are like them.
SubsetSample sample_subsets(const Graph& graph, const Survey& survey) {
  constexpr int kMostSteps = 96;
  const std::uint64_t budget = 30'000 + graph.edges.size() / 64;

  Closure closure(graph);
  std::unordered_set<Word> seen;  // a collision only loses a sample
  std::multimap<std::size_t, std::vector<State>> waiting;
  const auto meet = [&](std::span<const State> subset) {
    Word hash = 0;
    for (const State state : subset) hash += mix(state + 1);
    if (seen.insert(hash).second)
      waiting.emplace(subset.size(), std::vector(subset.begin(), subset.end()));
  };
  meet(closure.of(graph.initial));
  SubsetSample sum;
  double weights = 0;
  std::uint64_t work = 0;
  Buffer<Word> met(words_for(graph.size()));
  for (int step = 1; step <= kMostSteps && !waiting.empty(); ++step) {
    const std::vector<State> subset = std::move(waiting.extract(std::prev(waiting.end())).mapped());
    std::uint64_t edges = 0;
    std::span<const Edge> widest;
    // Later steps weigh more, since the first subsets are not typical.
    for (const State state : subset) {
      sum.revisited += claim_bit(met.data(), state) ? 0 : step;
      const auto row = graph.labelled_row(state);
      edges += row.size();
      if (row.size() > widest.size()) widest = row;
      sum.entries += survey.is_entry(state) ? step : 0;
    }
    sum.closure += static_cast<double>(step * subset.size());
    sum.edges += static_cast<double>(step * edges);
    weights += step;
    auto labels = labels_to_try(graph, subset, mix(step));
    work += labels.size() * (16 + subset.size() + edges / graph.labels);
    if (work > budget && step > 1) break;
    if (work > budget && !labels.empty()) {
      // One step from a huge start shows whether it comes back. If so, its widest member is why.
      labels = {labels.front(), widest.back().symbol};
    }
    for (const Symbol label : labels) meet(closure.after(subset, label));
  }
  return {sum.entries / weights, sum.closure / weights, sum.edges / weights,
          sum.revisited / sum.closure};
}

}  // namespace powerset::detail
