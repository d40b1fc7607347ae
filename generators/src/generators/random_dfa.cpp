// An input that is already deterministic: each (state, symbol) leads to a uniformly random state.
#include "generators/families.hpp"
#include "generators/random.hpp"

namespace powerset::detail {

Nfa generate_random_dfa(const Parameters& parameters, const SourceOptions& options) {
  const auto states = parameters.integer("states", 1000, 1, kMostGeneratedStates);
  const auto symbols = parameters.integer("symbols", 4, 1, kMostGeneratedSymbols);
  require_room(static_cast<double>(states), static_cast<double>(states * symbols), options);
  Random random(parameters.seed());
  Graph graph(static_cast<Symbol>(symbols));
  graph.initial = {0};
  while (graph.size() < states) {
    for (Symbol symbol = 0; symbol < symbols; ++symbol)
      graph.edges.push_back({symbol, static_cast<State>(random.below(states))});
    graph.close_row(random.below(2) == 1);
  }
  return make_nfa(numbered_alphabet(symbols), std::move(graph));
}

}  // namespace powerset::detail
