// Between diagrams and graphs whose symbols are guards.
//
// A graph with a symbol for each distinct guard is only a step on the way. An operation on graphs
// needs minterms, which may be exponentially many.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// So many are listed without a second thought.
inline constexpr std::size_t kFewMinterms = 256;
inline constexpr std::size_t kMostMinterms = 65'536;
inline constexpr std::uint64_t kMostMintermEdges = 100'000'000;

Alphabet alphabet_of_guards(Letters letters);

// All of these keep the states' numbers. The first two take and give no ε-edges.
// The first may throw TooManyMinterms already.
Nfa graph_over_guards(const Diagram& diagram, std::size_t most_minterms,
                      std::vector<std::string> state_names = {});
Diagram diagram_of_graph(const Nfa& nfa);
// In canonical form, for a DFA over minterms.
Diagram diagram_of_table(const Dfa& dfa, int threads);

// For a graph over guards. Throws TooManyMinterms above the limits.
Nfa over_minterms(const Nfa& nfa, std::size_t most, std::uint64_t most_edges = kMostMintermEdges);
// Both, in either form, as graphs over at most so many common minterms.
std::pair<Nfa, Nfa> over_common_letters(const Nfa& first, const Nfa& second, std::size_t most);

// A graph over guards, as one over minterms if that is small, and otherwise as a diagram.
Nfa in_better_form(const Nfa& nfa);

// Throws LimitError with this cause, and with what can be done without a listing.
[[noreturn]] void fail_to_list(const TooManyMinterms& cause);

}  // namespace powerset::detail::symbolic
