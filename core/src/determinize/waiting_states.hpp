// A few of the states that a search has found and not yet expanded. They show what it is sure to
// cost. The search must be in canonical order, and stand still.
#pragma once

#include "determinize/engine.hpp"

namespace powerset::detail {

class WaitingStates {
 public:
  // There is at least one.
  WaitingStates(Engine& engine, IdRange waiting);

  // Both are the mean for one state, in nanoseconds that preparing could save.
  [[nodiscard]] double cost_as_searched() const;
  // For a graph with the same DFA, in the encoding that would suit it.
  [[nodiscard]] double cost_in(const PreparedGraph& prepared);

 private:
  void find_words();

  Engine& engine_;
  State expanded_;
  std::vector<State> samples_;
  std::vector<Buffer<Symbol>> words_;  // that lead to them, backwards
};

}  // namespace powerset::detail
