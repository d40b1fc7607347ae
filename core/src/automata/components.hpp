// The strongly connected components of a graph, or of its ε-edges.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

// A component comes after all others that it has an edge to.
class Components {
 public:
  enum Kind : std::uint8_t { kOfAllEdges, kOfEpsilonEdges };
  Components(const Graph& graph, Kind kind);

  [[nodiscard]] std::size_t size() const { return bounds_.size() - 1; }
  std::span<const State> operator[](std::size_t index) const {
    return {states_.data() + bounds_[index], states_.data() + bounds_[index + 1]};
  }

 private:
  Buffer<State> states_;
  Buffer<std::uint32_t> bounds_;
};

// The states that lie neither on a cycle nor behind one. Each comes before its successors.
Buffer<State> states_before_cycles(const Graph& graph);

}  // namespace powerset::detail
