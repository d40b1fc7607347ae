// The strongly connected components of a graph's ε-edges.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

// A component comes after all others that it has an ε-edge to.
class EpsilonComponents {
 public:
  explicit EpsilonComponents(const Graph& graph);

  [[nodiscard]] std::size_t size() const { return bounds_.size() - 1; }
  std::span<const State> operator[](std::size_t index) const {
    return {states_.data() + bounds_[index], states_.data() + bounds_[index + 1]};
  }

 private:
  Buffer<State> states_;
  Buffer<std::uint32_t> bounds_;
};

}  // namespace powerset::detail
