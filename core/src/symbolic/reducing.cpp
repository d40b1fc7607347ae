#include "symbolic/reducing.hpp"

#include <deque>

#include "reduce/reductions.hpp"
#include "system/team.hpp"

namespace powerset::detail::symbolic {

Reducer::Reducer(const Diagram& diagram, Budget& budget)
    : variables_(diagram.variables), budget_(budget), finder_(diagram) {
  finder_.guards().charge(budget);
  graph_.initial = diagram.initial;
  for (State state = 0; state < diagram.states(); ++state) {
    for (const GuardedEdge& edge : finder_.edges_of(state))
      graph_.edges.push_back({symbols_.number({edge.guard, 0}).first, edge.target});
    graph_.close_row(diagram.finals[state] != 0);
  }
  graph_.symbols = symbols_.size();
}

Graph Reducer::joined(const Graph& graph) {
  Graph result(kEpsilon);
  result.initial = graph.initial;
  Vector<std::pair<State, Ref>> row;
  std::vector<Ref> guards;
  for (State state = 0; state < graph.size(); ++state, row.clear()) {
    for (const Edge edge : graph.row(state)) row.emplace_back(edge.target, guard_of(edge));
    sort_unique(row);
    for (auto next = row.begin(); next != row.end(); guards.clear()) {
      const State target = next->first;
      while (next != row.end() && next->first == target) guards.push_back(next++->second);
      result.edges.push_back({symbols_.number({finder_.guards().any_of(guards), 0}).first, target});
    }
    result.close_row(graph.is_final(state));
  }
  result.symbols = symbols_.size();
  return result;
}

void Reducer::merge_bisimilar_states() {
  constexpr std::uint64_t kWorkForAnEdge = 8;
  Team alone(1);
  Governor governor;
  for (State before = kNoState; graph_.size() < before;) {
    before = graph_.size();
    budget_.spend(kWorkForAnEdge * graph_.edges.size());
    graph_ = joined(reduced_by_bisimulation(graph_, alone, governor));
  }
}

Ref Reducer::letters_into(std::span<const Edge> row, const Word* targets, State except) {
  Ref letters = kNowhere;
  for (const Edge edge : row) {
    if (edge.target != except && test_bit(targets, edge.target))
      letters = finder_.guards().either(letters, guard_of(edge));
  }
  return letters;
}

// Whenever fewer states are above a target, those above its sources are checked again.
std::optional<BitMatrix> Reducer::simulation() {
  const State states = graph_.size();
  if (BitMatrix::bytes_for(states) > Governor().max_memory_bytes() / 4) return std::nullopt;
  budget_.spend(std::uint64_t{states} * states / 2);
  BitMatrix above(states);
  for (State state = 0; state < states; ++state, pacer_.step(states)) {
    for (State other = 0; other < states; ++other) {
      if (graph_.is_final(other) || !graph_.is_final(state)) set_bit(above.row(state), other);
    }
  }
  const Graph backward = reversed(graph_);
  // What changes is settled first, so that a chain takes one pass.
  std::deque<State> due(backward.initial.begin(), backward.initial.end());
  for (State state = 0; state < states; ++state) {
    if (!graph_.is_final(state)) due.push_back(state);
  }
  Vector<std::uint8_t> is_due(states, 1);
  Vector<Word> rivals;
  while (!due.empty()) {
    const State target = due.front();
    due.pop_front();
    if (std::exchange(is_due[target], 0) == 0) continue;
    const auto sources = backward.row(target);
    rivals.assign(above.words(), 0);
    for (const Edge edge : sources)
      std::ranges::transform(rivals, std::span(above.row(edge.target), above.words()),
                             rivals.begin(), std::bit_or());
    std::uint64_t work = 0;
    for_each_bit(rivals.data(), rivals.size(), [&](State rival) {
      const Ref answered = letters_into(graph_.row(rival), above.row(target));
      for (const Edge edge : sources) {
        if (!above.has(edge.target, rival) || implies(guard_of(edge), answered)) continue;
        above.row(edge.target)[rival / 64] &= ~bit_mask(rival);
        if (std::exchange(is_due[edge.target], 2) != 2) due.push_front(edge.target);
      }
      work += graph_.row(rival).size() + sources.size();
    });
    budget_.spend(1 + work / 4);
    pacer_.step(work);
  }
  return above;
}

void Reducer::merge_by(const BitMatrix& above) {
  Vector<State> first_equal(graph_.size());
  for (State state = 0; state < graph_.size(); ++state, pacer_.step(state)) {
    State& first = first_equal[state];
    while (!above.has(state, first) || !above.has(first, state)) ++first;
  }
  Graph merged = graph_.copy();
  for (Edge& edge : merged.edges) edge.target = first_equal[edge.target];
  for (State& state : merged.initial) state = first_equal[state];
  sort_unique(merged.initial);
  merged = joined(merged);
  Graph result(merged.symbols);
  result.initial = merged.initial;
  for (State state = 0; state < merged.size(); ++state) {
    const auto row = merged.row(state);
    budget_.spend(row.size() * row.size() / 4);
    for (const Edge edge : row) {
      if (!implies(guard_of(edge), letters_into(row, above.row(edge.target), edge.target)))
        result.edges.push_back(edge);
      pacer_.step(row.size());
    }
    result.close_row(merged.is_final(state));
  }
  graph_ = std::move(result);
}

Diagram Reducer::diagram() const {
  Diagram result{variables_, {}, {}, {}, graph_.initial};
  Guarded guarded;
  for (State state = 0; state < graph_.size(); ++state) {
    result.finals.push_back(graph_.is_final(state) ? 1 : 0);
    for (const Edge edge : graph_.row(state))
      guarded.edges.push_back({state, edge.target, guard_of(edge)});
  }
  governed_sort(guarded.edges.begin(), guarded.edges.end());
  guarded.guards.append(finder_.guards().nodes());
  set_rows(result, guarded);
  return result;
}

}  // namespace powerset::detail::symbolic
