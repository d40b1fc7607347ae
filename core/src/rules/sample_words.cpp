#include "rules/sample_words.hpp"

#include "automata/nfa_data.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The fewest edges from each state to a final one, or kNoState.
Vector<State> edges_to_go(const Graph& graph) {
  const Graph backward = reversed(graph);
  Vector<State> distances(graph.size(), kNoState);
  Buffer<State> queue;
  queue.append(backward.initial);
  for (const State state : queue) distances[state] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(modernize-loop-convert)
    for (const Edge edge : backward.row(queue[next])) {
      if (distances[edge.target] != kNoState) continue;
      distances[edge.target] = distances[queue[next]] + 1;
      queue.push_back(edge.target);
    }
  }
  return distances;
}

std::string drawn_name(const std::string& name, Word draw) {
  const auto range = range_named(name);
  if (!range) return name;
  const auto character =
      static_cast<char32_t>(range->first + draw % (range->last - range->first + 1));
  return to_utf8(is_character(character) ? character : range->first);
}

}  // namespace

std::vector<std::vector<std::string>> sample_words(const Nfa& nfa, std::size_t count) {
  constexpr Word kStepsForEachDetour = 3;
  const Graph& graph = nfa.graph();
  const Vector<State> distances = edges_to_go(graph);
  const auto start =
      std::ranges::min_element(graph.initial, {}, [&](State own) { return distances[own]; });
  if (start == graph.initial.end() || distances[*start] == kNoState) return {};
  std::vector<std::vector<std::string>> words(count);
  std::vector<Edge> choices;
  Word draws = 0;
  Pacer pacer;
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t detours = 4 * index;
    for (State state = *start; distances[state] != 0; choices.clear()) {
      const bool strays = detours != 0 && mix(++draws) % kStepsForEachDetour == 0;
      for (const Edge edge : graph.row(state)) {
        if (distances[edge.target] < (strays ? kNoState : distances[state]))
          choices.push_back(edge);
      }
      const Edge edge = choices[mix(++draws) % choices.size()];
      detours -= distances[edge.target] >= distances[state] ? 1 : 0;
      if (edge.symbol != kEpsilon)
        words[index].push_back(drawn_name(nfa.alphabet().name(edge.symbol), mix(++draws)));
      state = edge.target;
      pacer.step(choices.size());
    }
  }
  return words;
}

}  // namespace powerset::detail
