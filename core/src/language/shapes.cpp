#include "language/shapes.hpp"

namespace powerset::detail {

Nfa with_one_start(const Nfa& nfa) {
  if (nfa.initial_states().size() == 1) return nfa;
  return by_ranges(nfa, [](const Nfa& kept) {
    Assembly assembly(kept.alphabet());
    const State start = assembly.add_state(assembly.add_part(kept, {}), false);
    return std::move(assembly).finish({start});
  });
}

Nfa with_every_symbol_on_an_edge(const Nfa& nfa) {
  std::vector<bool> used(nfa.alphabet().size());
  for (const Edge edge : nfa.graph().edges) {
    if (edge.symbol != kEpsilon) used[edge.symbol] = true;
  }
  std::vector<Edge> loops;
  for (Symbol symbol = 0; symbol < used.size(); ++symbol) {
    if (!used[symbol]) loops.push_back({symbol, nfa.num_states()});
  }
  if (loops.empty()) return nfa;
  Assembly assembly(nfa.alphabet());
  auto initial = assembly.add_part(nfa, {});
  assembly.add_state_with(loops);
  return std::move(assembly).finish(std::move(initial));
}

std::vector<State> Assembly::add_part(const Nfa& part, const Exits& exits) {
  const State offset = size();
  assert(std::equal(part.alphabet().names().begin(), part.alphabet().names().end(),
                    alphabet_.names().begin()));
  for (State state = 0; state < part.num_states(); ++state) {
    for (const Edge edge : part.edges(state))
      graph_.edges.push_back({edge.symbol, offset + edge.target});
    if (part.is_final(state)) graph_.edges.append(exits.edges);
    if (exits.stay_final) graph_.add_outputs_of(part.graph(), state);
    graph_.close_row(part.is_final(state) && exits.stay_final);
  }
  std::vector<State> initial;
  for (const State state : part.initial_states()) initial.push_back(offset + state);
  return initial;
}

State Assembly::add_state(const std::vector<State>& targets, bool final) {
  for (const State target : targets) graph_.edges.push_back({kEpsilon, target});
  graph_.close_row(final);
  return size() - 1;
}

void Assembly::add_state_with(std::span<const Edge> edges) {
  graph_.edges.append(edges);
  graph_.close_row(false);
}

Nfa Assembly::finish(std::vector<State> initial) && {
  graph_.initial = std::move(initial);
  sort_unique(graph_.initial);
  return make_nfa(alphabet_, std::move(graph_));
}

}  // namespace powerset::detail
