// The ways to a minimal DFA. All give the same one.
#pragma once

#include "language/marking.hpp"
#include "minimize/effort.hpp"

namespace powerset::detail {

// An NFA with one symbol for each class of another's, and with bisimilar states merged. It keeps
// ε-edges only where removing them would be costly.
struct ReducedNfa {
  ReducedNfa(const Nfa& original, const Effort& effort);

  Alphabet alphabet;               // of the original
  std::optional<Marking> marking;  // if that has outputs; two more symbols then have classes
  SymbolClasses classes;
  Graph graph;
  bool has_shrunk = false;
};

// Its graph without ε-edges, reduced and ordered by simulation.
OrderedGraph ordered_by_simulation(const ReducedNfa& nfa, const Effort& effort);

// Builds the whole subset DFA, and then minimizes it.
Dfa by_hopcroft(const Nfa& nfa, const Effort& effort);
// The same on the reduced NFA, with each subset pruned.
Dfa by_pruned_hopcroft(const ReducedNfa& nfa, const OrderedGraph& ordered, const Effort& effort);
Dfa on_the_fly(const ReducedNfa& nfa, const OrderedGraph& ordered, const Effort& effort);
// Both build the minimal DFA of the reversed language. The subset DFA of its reversal is minimal.
Dfa by_brzozowski(const ReducedNfa& nfa, const Effort& effort);
Dfa by_brzozowski_on_the_fly(const ReducedNfa& nfa, const Effort& effort);

}  // namespace powerset::detail
