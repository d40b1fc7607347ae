// "The n-th symbol from the end is 1": n + 1 states, and 2^n in the DFA.
#include "generators/families.hpp"

namespace powerset::detail {

Nfa generate_blowup(const Parameters& parameters, const SourceOptions& /*options*/) {
  const auto n = static_cast<State>(parameters.integer("n", 22, 1, 100'000));
  Graph graph(2);
  graph.initial = {0};
  for (State state = 0; state < n; ++state) {
    graph.edges.push_back({0, state == 0 ? 0 : state + 1});
    if (state == 0) graph.edges.push_back({1, 0});
    graph.edges.push_back({1, state + 1});
    graph.close_row(false);
  }
  graph.close_row(true);
  return make_nfa(numbered_alphabet(2), std::move(graph));
}

}  // namespace powerset::detail
