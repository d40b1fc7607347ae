// Small rebuilds of an NFA that several operations share.
#pragma once

#include <vector>

#include "automata/nfa_data.hpp"
#include "system/governed.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

Nfa remove_epsilon_under(const Nfa& nfa, Governor& governor);
Nfa without_epsilon(const Nfa& nfa);
// Keeps the states that lie on a path from an initial state to a final one.
Nfa trimmed_nfa(const Nfa& nfa);

// The NFA itself if it has one initial state; otherwise with a new one before the old ones.
Nfa with_one_start(const Nfa& nfa);

// The same language, with an unreachable state that has the symbols which are on no edge.
Nfa with_every_symbol_on_an_edge(const Nfa& nfa);

// The same language, with dead states where these are needed to read each word that the DFA `words`
// reads. That has the same symbols. Nothing if none is needed.
std::optional<Nfa> with_runs_on(const Nfa& nfa, const Nfa& words);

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

}  // namespace powerset::detail
