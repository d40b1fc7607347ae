// A deep, narrow NFA: `length` steps through `width` lanes. Symbol 0 keeps the lane or moves to the
// next one, cyclically; symbol 1 returns to the first. Each layer of the DFA has at most `width`
// states.
#include "generators/families.hpp"

namespace powerset::detail {

Nfa generate_corridor(const Parameters& parameters, const SourceOptions& options) {
  const auto length = parameters.integer("length", 1000, 1, kMostGeneratedStates);
  const auto width = static_cast<State>(parameters.integer("width", 3, 1, 1'000'000));
  const auto states = static_cast<double>((length + 1) * width);
  require_room(states, 3 * states, options);
  Graph graph(2);
  graph.initial = {0};
  for (State step = 1; step <= length; ++step) {
    const State next = step * width;
    for (State lane = 0; lane < width; ++lane) {
      for (const Edge edge :
           {Edge{0, next + lane}, Edge{0, next + (lane + 1) % width}, Edge{1, next}})
        graph.edges.push_back(edge);
      graph.close_row(false);
    }
  }
  for (State lane = 0; lane < width; ++lane) graph.close_row(lane == width - 1);
  return make_nfa(numbered_alphabet(2), std::move(graph));
}

}  // namespace powerset::detail
