// Between diagrams and automata whose symbols are minterms.
#pragma once

#include "automata/nfa_draft.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail::symbolic {

// Gives a draft that has its states the minterms of these guards as symbols, and the edges on them.
// The guards include all that the edges have. Throws TooManyMinterms above `most`.
void add_listed_edges(NfaDraft& draft, const Variables& variables, const Guarded& guarded,
                      std::span<const Ref> guards, std::size_t most);

// These two keep the states' numbers.
Nfa listing_of(const Diagram& diagram, std::size_t most);
Dfa as_dfa(const Nfa& deterministic);

// These two take an automaton whose minterms are known. The first takes no ε-edges, and keeps the
// states' numbers. The second gives the canonical form.
Diagram diagram_of_listing(const Nfa& nfa);
Diagram diagram_of_listing(const Dfa& dfa, int threads);

}  // namespace powerset::detail::symbolic
