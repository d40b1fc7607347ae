// The reachable pairs of a graph's states and those of a second automaton.
//
// The second one has `initial()`, `accepts(state)`, and `for_each_next(state, symbol, visit)`,
// where the symbol may be ε. An ε-edge moves one side while the other stays. A pair that accepts
// has the outputs of its first state.
#pragma once

#include <optional>

#include "automata/nfa_data.hpp"
#include "language/pair_graph.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

// Calls visit(symbol, pair) for each edge, while go_on() holds.
template <class Second, class Visit, class GoOn>
void for_each_pair_edge(const Graph& first, Second& second, StatePair from, Visit visit,
                        GoOn go_on) {
  for (const Edge edge : first.symbol_row(from.one)) {
    second.for_each_next(from.other, edge.symbol,
                         [&](State next) { visit(edge.symbol, StatePair{edge.target, next}); });
    if (!go_on()) return;
  }
  bool has_loop = false;
  for (const Edge edge : first.epsilon_row(from.one)) {
    has_loop = has_loop || edge.target == from.one;
    visit(kEpsilon, StatePair{edge.target, from.other});
  }
  second.for_each_next(from.other, kEpsilon, [&](State next) {
    if (next != from.other || !has_loop) visit(kEpsilon, StatePair{from.one, next});
  });
}

// On one thread, so the second automaton may be made as it is asked about. Nothing if the pairs are
// more than `most`.
template <class Second>
std::optional<Graph> reachable_pairs(const Graph& first, Second&& second, Governor& governor,
                                     std::size_t most = SIZE_MAX) {
  governor.begin_count("pairs");
  Pacer pacer(governor);
  PairNumbers pairs;
  const auto number = [&](StatePair pair) {
    const auto [own, is_new] = pairs.number({pair.one, pair.other});
    if (is_new) governor.count_states(1);
    pacer.step();
    return own;
  };
  const auto are_few = [&] { return pairs.size() <= most; };
  Graph product(first.symbols);
  for (const State one : first.initial) {
    for (const State other : second.initial()) product.initial.push_back(number({one, other}));
    if (!are_few()) return std::nullopt;
  }
  while (product.size() < pairs.size()) {
    const auto [one, other] = pairs[product.size()];
    for_each_pair_edge(
        first, second, {one, other},
        [&](Symbol symbol, StatePair next) { product.edges.push_back({symbol, number(next)}); },
        are_few);
    if (!are_few()) return std::nullopt;
    const bool accepts = first.is_final(one) && second.accepts(other);
    if (accepts) product.add_outputs_of(first, one);
    product.close_row(accepts);
  }
  return product;
}

// The same graph, on all threads. They only read the second automaton, whose `prepare(keys, team)`
// is told of each layer's pairs beforehand.
template <class Second>
Nfa shared_product(const Alphabet& alphabet, const Graph& first, Second&& second,
                   const Options& options) {
  PairSpace space;
  for (const State one : first.initial) {
    for (const State other : second.initial()) space.starts.push_back(StatePair{one, other}.key());
  }
  space.add_arcs = [&](StatePair pair, Buffer<PairArc>& arcs) {
    for_each_pair_edge(
        first, std::as_const(second), pair,
        [&](Symbol symbol, StatePair next) { arcs.push_back({symbol, next.key()}); },
        [] { return true; });
    return first.is_final(pair.one) && second.accepts(pair.other);
  };
  Buffer<State> first_states;  // of all pairs, if they are needed
  space.before_layer = [&](std::span<const Word> keys, Team& team) {
    second.prepare(keys, team);
    if (!first.has_outputs()) return;
    for (const Word key : keys) first_states.push_back(StatePair::of_key(key).one);
  };
  Graph pairs = pair_graph(alphabet, space, options);
  if (!first.has_outputs()) return make_nfa(alphabet, std::move(pairs));
  Graph reporting(pairs.symbols);
  reporting.initial = pairs.initial;
  for (State state = 0; state < pairs.size(); ++state) {
    reporting.edges.append(pairs.row(state));
    if (pairs.is_final(state)) reporting.add_outputs_of(first, first_states[state]);
    reporting.close_row(pairs.is_final(state));
  }
  return make_nfa(alphabet, std::move(reporting));
}

}  // namespace powerset::detail
