// Few DFA states, with subsets that grow to the whole NFA, one layer at a time.
#include "generators/families.hpp"

namespace powerset::detail {

Nfa generate_ladder(const Parameters& parameters, const SourceOptions& options) {
  const auto states = parameters.integer("states", 300, 2, kMostGeneratedStates);
  const auto symbols = parameters.integer("symbols", 51, 2, kMostGeneratedSymbols);
  require_room(static_cast<double>(states), static_cast<double>(3 * states * symbols), options);
  Graph graph(static_cast<Symbol>(symbols));
  graph.initial = {0};
  for (const Edge edge : {Edge{0, 0}, Edge{1, 0}, Edge{1, 1}}) graph.edges.push_back(edge);
  graph.close_row(false);
  for (State state = 1; state + 1 < states; ++state) {
    for (Symbol symbol = 0; symbol < symbols; ++symbol) {
      for (const State target : {state - 1, state, state + 1})
        graph.edges.push_back({symbol, target});
    }
    graph.close_row(false);
  }
  graph.close_row(true);
  return make_nfa(numbered_alphabet(symbols), std::move(graph));
}

}  // namespace powerset::detail
