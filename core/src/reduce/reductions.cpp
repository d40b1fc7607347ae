#include "reduce/reductions.hpp"

#include "bisimulation/bisimulation.hpp"
#include "reduce/ranking.hpp"

namespace powerset::detail {
namespace {

// The states are in ascending order, so only an earlier one can simulate a later one.
template <class Simulates>
Graph without_simulated_targets(const Graph& graph, Simulates simulates, Pacer& pacer) {
  Graph result(graph.symbols);
  for (const State state : graph.initial) {
    if (std::ranges::none_of(result.initial, [&](State kept) { return simulates(kept, state); }))
      result.initial.push_back(state);
    pacer.step(result.initial.size());
  }
  for (State state = 0; state < graph.size(); ++state) {
    std::size_t run = result.edges.size();
    for (const Edge edge : graph.row(state)) {
      if (run != result.edges.size() && result.edges[run].symbol != edge.symbol)
        run = result.edges.size();
      if (std::none_of(result.edges.begin() + run, result.edges.end(),
                       [&](Edge kept) { return simulates(kept.target, edge.target); }))
        result.edges.push_back(edge);
      pacer.step(result.edges.size() - run);
    }
    result.close_row(graph.is_final(state));
  }
  return result;
}

// `numbers` gives each ranked state's number in `ordered`, or kNoState. The lowest states come
// first, so that each finds its deputy's words there.
void add_order(OrderedGraph& ordered, const Ranking& ranking, std::span<const State> leaders,
               const Buffer<State>& numbers, Pacer& pacer) {
  ordered.lower_end.resize(std::size_t{ordered.graph.size()} + 1);
  Buffer<Word> row(ordered.has_lower.size());
  for (std::size_t index = leaders.size(); index-- > 0;) {
    const State upper = numbers[leaders[index]];
    if (upper == kNoState) continue;
    State deputy = leaders[index];
    do {
      ranking.for_each_beside_deputy(deputy, pacer, [&](State lower) {
        if (numbers[lower] != kNoState) set_bit(row.data(), numbers[lower]);
      });
      deputy = ranking.deputy_of(deputy);
    } while (deputy != kNoState && numbers[deputy] == kNoState);
    if (deputy != kNoState) {
      for (const RowWord word : ordered.lower(numbers[deputy])) row[word.index] |= word.bits;
    }
    for (std::size_t word = upper / 64; word < row.size(); ++word) {
      if (row[word] == 0) continue;
      ordered.pairs += count_bits(row[word]);
      ordered.lower_words.push_back({std::exchange(row[word], 0), word});
    }
    ordered.lower_end[upper] = ordered.lower_words.size();
    if (!ordered.lower(upper).empty()) set_bit(ordered.has_lower.data(), upper);
    pacer.step(row.size());
  }
}

}  // namespace

Graph reduced_by_bisimulation(const Graph& graph, Team& team, Governor& governor) {
  Graph result = quotient(graph, useful_states(graph, team), team);
  for (int round = 0;; ++round) {
    const bool is_forward = round % 2 == 0;
    const StateMap map = is_forward ? bisimilar_states(result, team, governor)
                                    : backward_bisimilar_states(result, team, governor);
    if (map.size == result.size() && round > 0) return result;
    result = quotient(result, map, team);
  }
}

OrderedGraph reduced_by_simulation(const Graph& graph, std::uint64_t& budget, Team& team,
                                   Governor& governor) {
  const auto simulation = find_simulation(graph, budget, team, governor);
  if (!simulation) return {quotient(graph, useful_states(graph, team), team)};
  const BitMatrix& below = simulation->below;
  Pacer pacer(governor);
  StateMap merging{Buffer<State>(graph.size())};
  const Ranking ranking(below, graph.size(), team, governor);
  const std::vector<State> leaders = ranking.leaders_in_order();
  for (const State leader : leaders) merging.image[leader] = merging.size++;
  for (State state = 0; state < graph.size(); ++state)
    merging.image[state] = merging.image[ranking.leader_of(state)];
  const Graph thinned = without_simulated_targets(
      quotient(graph, merging, team),
      [&](State upper, State lower) { return below.has(leaders[upper], leaders[lower]); }, pacer);
  const StateMap trimming = useful_states(thinned, team);

  OrderedGraph result{quotient(thinned, trimming, team)};
  for (State& number : merging.image) number = trimming.image[number];
  add_order(result, ranking, leaders, merging.image, pacer);
  return result;
}

}  // namespace powerset::detail
