// Small rebuilds of an NFA that several operations share.
#pragma once

#include <vector>

#include "automata/nfa_data.hpp"
#include "system/governed.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

Nfa remove_epsilon_under(const Nfa& nfa, Governor& governor);

// The NFA itself if it has one initial state; otherwise with a new one before the old ones.
Nfa with_one_start(const Nfa& nfa);

// The same language, with an unreachable state that has the symbols which are on no edge.
Nfa with_every_symbol_on_an_edge(const Nfa& nfa);

// Lays automata side by side in one graph. Their symbols must be the first ones of its alphabet.
class Assembly {
 public:
  explicit Assembly(Alphabet alphabet) : alphabet_(std::move(alphabet)), graph_(alphabet_.size()) {}

  struct Exits {
    std::vector<Edge> edges;  // each final state of the part gets these too
    bool stay_final = true;
  };
  // Returns the new numbers of the part's initial states.
  std::vector<State> add_part(const Nfa& part, const Exits& exits);
  // A state with ε-edges to `targets`.
  State add_state(const std::vector<State>& targets, bool final);
  void add_state_with(std::span<const Edge> edges);
  [[nodiscard]] State size() const { return graph_.size(); }
  Nfa finish(std::vector<State> initial) &&;

 private:
  Alphabet alphabet_;
  Graph graph_;
};

// Copies the states that `keep` marks, with their names. row(state, edges) appends a state's
// edges by the old numbers, and returns the old states that make it final and give it outputs.
template <class Row>
Nfa restricted(const Nfa& nfa, const std::vector<bool>& keep, Row row) {
  Vector<State> number(nfa.num_states());
  for (State state = 0, kept = 0; state < nfa.num_states(); ++state)
    number[state] = keep[state] ? kept++ : kNoState;
  Graph graph(nfa.alphabet().size());
  std::vector<std::string> names;
  Vector<Edge> edges;
  if (!state_names(nfa).empty()) reserve_more(names, std::ranges::count(keep, true));
  for (State state = 0; state < nfa.num_states(); ++state) {
    if (!keep[state]) continue;
    edges.clear();
    bool final = false;
    for (const State member : row(state, edges)) {
      final = final || nfa.graph().is_final(member);
      graph.add_outputs_of(nfa.graph(), member);
    }
    for (const Edge edge : edges) {
      if (keep[edge.target]) graph.edges.push_back({edge.symbol, number[edge.target]});
    }
    graph.close_row(final);
    if (!state_names(nfa).empty()) names.push_back(nfa.state_name(state));
  }
  for (const State state : nfa.initial_states()) {
    if (keep[state]) graph.initial.push_back(number[state]);
  }
  return make_nfa(nfa.alphabet(), std::move(graph), std::move(names));
}

}  // namespace powerset::detail
