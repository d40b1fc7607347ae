// Makes a nondeterministic diagram smaller, and keeps its language. It works on one guard for each
// state and target, so it lists no minterms.
#pragma once

#include "automata/graph.hpp"
#include "reduce/bit_matrix.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail::symbolic {

// Each of its steps may give up through the budget, and then leaves the automaton as it was.
class Reducer {
 public:
  Reducer(const Diagram& diagram, Budget& budget);

  // It trims too. Guards count as symbols there, and those to merged states are then joined.
  void merge_bisimilar_states();
  // For each state, those that simulate it. Nothing if that would take much of the memory limit.
  std::optional<BitMatrix> simulation();
  // Of states that simulate each other, only one stays reachable. An edge goes if its letters all
  // lead to states above its target too. The states keep their numbers.
  void merge_by(const BitMatrix& above);
  void turn_around() { graph_ = reversed(graph_); }

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] Diagram diagram() const;

 private:
  [[nodiscard]] Ref guard_of(Edge edge) const { return symbols_[edge.symbol][0]; }
  Graph joined(const Graph& graph);
  // The letters on which the state leads to one of these.
  Ref letters_into(std::span<const Edge> row, const Word* targets, State except = kNoState);
  bool implies(Ref one, Ref other) { return finder_.guards().both(one, other) == one; }

  Variables variables_;
  Budget& budget_;
  EdgeFinder finder_;
  PairNumbers symbols_;  // of guards
  Graph graph_{kEpsilon};
  Pacer pacer_;
};

}  // namespace powerset::detail::symbolic
