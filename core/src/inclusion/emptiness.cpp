#include "inclusion/emptiness.hpp"

#include <deque>

#include "system/governed.hpp"

namespace powerset::detail {
namespace {

// The fewest symbols from each state to a final one, or kNoState.
Vector<State> distances_to_finals(const Graph& graph, Pacer& pacer) {
  const Graph backward = reversed(graph);
  Vector<State> distance(graph.size(), kNoState);
  std::deque<State> pending(backward.initial.begin(), backward.initial.end());
  for (const State state : pending) distance[state] = 0;
  while (!pending.empty()) {
    const State state = pending.front();
    pending.pop_front();
    for (const Edge edge : backward.row(state)) {
      const State further = distance[state] + (edge.symbol == kEpsilon ? 0 : 1);
      if (further >= distance[edge.target]) continue;
      distance[edge.target] = further;
      pending.insert(edge.symbol == kEpsilon ? pending.begin() : pending.end(), edge.target);
    }
    pacer.step(1 + backward.row(state).size());
  }
  return distance;
}

}  // namespace

// It follows only the states that are as near to a final one as the rest of the word is long.
std::optional<std::vector<Symbol>> first_word(const Graph& graph, Governor& governor) {
  Pacer pacer(governor);
  const Vector<State> distance = distances_to_finals(graph, pacer);
  State rest = kNoState;
  for (const State state : graph.initial) rest = std::min(rest, distance[state]);
  if (rest == kNoState) return std::nullopt;
  std::vector<Symbol> word;
  std::vector<Word> seen(words_for(graph.size()));
  std::vector<State> states;
  const auto reach = [&](State state) {
    if (distance[state] == rest && claim_bit(seen.data(), state)) states.push_back(state);
  };
  for (const State state : graph.initial) reach(state);
  while (rest != 0) {
    Symbol first = kEpsilon;
    for (std::size_t next = 0; next < states.size(); ++next) {  // NOLINT(modernize-loop-convert)
      for (const Edge edge : graph.row(states[next])) {
        if (edge.symbol == kEpsilon) reach(edge.target);
        if (distance[edge.target] == rest - 1) first = std::min(first, edge.symbol);
      }
      pacer.step();
    }
    word.push_back(first);
    --rest;
    for (const State state : std::exchange(states, {})) {
      for (const Edge edge : graph.row_on(state, first)) reach(edge.target);
    }
  }
  return word;
}

}  // namespace powerset::detail
