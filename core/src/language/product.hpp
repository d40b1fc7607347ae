// The reachable pairs of a graph's states and those of a second automaton, on one thread.
//
// The second one may be made as it is asked about. It has `initial()`, `accepts(state)`, and
// `for_each_next(state, symbol, visit)`, where the symbol may be ε. An ε-edge moves one side while
// the other stays. A pair that accepts has the outputs of its first state.
#pragma once

#include <optional>
#include "automata/graph.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

// Nothing if the pairs are more than `most`.
template <class Second>
std::optional<Graph> reachable_pairs(const Graph& first, Second&& second, Governor& governor,
                                     std::size_t most = SIZE_MAX) {
  governor.begin_count("pairs");
  Pacer pacer(governor);
  PairNumbers pairs;
  const auto number = [&](State one, State other) {
    const auto [own, is_new] = pairs.number({one, other});
    if (is_new) governor.add_states(1);
    pacer.step();
    return own;
  };
  Graph product(first.symbols);
  for (const State one : first.initial) {
    for (const State other : second.initial()) product.initial.push_back(number(one, other));
    if (pairs.size() > most) return std::nullopt;
  }
  while (product.size() < pairs.size()) {
    const auto [one, other] = pairs[product.size()];
    const auto add_edges = [&, from = other](Edge edge) {
      second.for_each_next(from, edge.symbol, [&](State next) {
        product.edges.push_back({edge.symbol, number(edge.target, next)});
      });
    };
    for (const Edge edge : first.symbol_row(one)) {
      add_edges(edge);
      if (pairs.size() > most) return std::nullopt;
    }
    for (const Edge edge : first.epsilon_row(one))
      product.edges.push_back({kEpsilon, number(edge.target, other)});
    add_edges({kEpsilon, one});
    if (pairs.size() > most) return std::nullopt;
    const bool accepts = first.is_final(one) && second.accepts(other);
    if (accepts) product.add_outputs_of(first, one);
    product.close_row(accepts);
  }
  return product;
}

}  // namespace powerset::detail
