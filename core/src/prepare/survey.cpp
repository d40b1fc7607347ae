#include "prepare/survey.hpp"
#include "system/shared.hpp"

#include <atomic>

namespace powerset::detail {
namespace {

constexpr std::size_t kStatesPerPiece = 1 << 15;

bool leads_forward(const Graph& graph, std::size_t begin, std::size_t end) {
  bool forward = true;
  for (auto state = static_cast<State>(begin); forward && state < end; ++state) {
    for (const Edge edge : graph.row(state)) forward &= edge.target > state;
  }
  return forward;
}

}  // namespace

bool has_one_edge_a_symbol(const Graph& graph, std::size_t begin, std::size_t end) {
  bool distinct = true;
  for (auto state = static_cast<State>(begin); distinct && state < end; ++state) {
    const auto row = graph.row(state);
    for (std::size_t i = 1; i < row.size(); ++i) distinct &= row[i].symbol != row[i - 1].symbol;
  }
  return distinct;
}

void Survey::key_members(Closure& closure, std::span<const State> seeds,
                         Buffer<State>& members) const {
  members.clear();
  for (const State state : epsilon_reaches_entries ? closure.of(seeds) : seeds) {
    if (is_entry(state)) members.push_back(state);
  }
  sort_unique(members);
}

Survey survey_graph(const Graph& graph, Team& team) {
  Survey survey;
  const bool has_epsilon = graph.epsilon_edges != 0;
  if (has_epsilon) {
    survey.entry.resize(graph.size());
    for (const State state : graph.initial) survey.entry[state] = 1;
  }
  Shared<bool> forward = true;
  Shared<bool> deterministic = !has_epsilon && graph.initial.size() == 1;
  Mutex collecting;
  Buffer<State> epsilon_targets;
  team.run_pieces(graph.size(), kStatesPerPiece, [&](std::size_t begin, std::size_t end) {
    if (forward && !leads_forward(graph, begin, end)) forward = false;
    if (deterministic && !has_one_edge_a_symbol(graph, begin, end)) deterministic = false;
    if (!has_epsilon) return;
    std::uint8_t* entry = survey.entry.data();
    Buffer<State> found;
    for (const Edge edge : std::span(graph.edges.data() + graph.offsets[begin],
                                     graph.edges.data() + graph.offsets[end])) {
      if (edge.symbol == kEpsilon) {
        found.push_back(edge.target);
      } else {
        std::atomic_ref(entry[edge.target]).store(1, std::memory_order_relaxed);
      }
    }
    const std::lock_guard lock(collecting);
    epsilon_targets.append(found);
  });
  survey.forward = forward;
  survey.deterministic = deterministic;
  survey.epsilon_reaches_entries = std::any_of(epsilon_targets.begin(), epsilon_targets.end(),
                                               [&](State state) { return survey.is_entry(state); });
  return survey;
}

}  // namespace powerset::detail
