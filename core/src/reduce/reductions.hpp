// The steps that make a graph smaller and keep its language.
#pragma once

#include "reduce/simulation.hpp"
#include "subsets/encodings/row_words.hpp"

namespace powerset::detail {

// About a minute on one thread.
inline constexpr std::uint64_t kSimulationBudget = 60'000'000'000;

// Trims, and merges by forward and backward bisimulation until neither finds more.
Graph reduced_by_bisimulation(const Graph& graph, Team& team, Governor& governor);

// A graph in which no two states are known to simulate each other.
struct OrderedGraph {
  [[nodiscard]] bool has_order() const { return !lower_words.empty(); }
  // The other states that it simulates. They all have higher numbers.
  [[nodiscard]] std::span<const RowWord> lower(State state) const {
    return {lower_words.data() + lower_end[state + 1], lower_words.data() + lower_end[state]};
  }

  Graph graph;
  Buffer<Word> has_lower = Buffer<Word>(words_for(graph.size()));  // a bit for each state
  Buffer<std::size_t> lower_end{};  // the last state's words come first
  Buffer<RowWord> lower_words{};
  std::uint64_t pairs = 0;  // the bits in those
};

// Merges the states that simulate each other, and drops each edge beside which an edge on the same
// symbol leads to a state that simulates its target. It takes a trimmed graph, and gives one.
OrderedGraph reduced_by_simulation(const Graph& graph, std::uint64_t& budget, Team& team,
                                   Governor& governor);

}  // namespace powerset::detail
