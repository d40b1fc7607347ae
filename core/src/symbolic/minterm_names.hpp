// The names of minterms, such as bits:a1&!a2, for the formats and callers that need symbols.
//
// A name spells the cube of the set's lowest assignment, with a hash if the set is more than that
// cube. So the same set has the same name in every automaton.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

inline constexpr std::string_view kMintermPrefix = "bits:";

inline bool is_minterm(std::string_view name) { return name.starts_with(kMintermPrefix); }

std::vector<std::string> names_of_minterms(const Letters& minterms);
// The literals of the cube in a name, such as a1 and !a2.
std::vector<std::string_view> cube_in(std::string_view name);
// Such as a1&!a2&a3. The variables that are true are given by their places, in order.
std::string assignment_of(const Variables& variables,
                          std::span<const std::uint32_t> true_variables);
std::string lowest_assignment(const Letters& letters, Symbol symbol);

// For an automaton over names. If they are minterms that spell their sets, it becomes one over
// variables.
Nfa with_minterms_read(const Nfa& nfa);
// The same beside an automaton over variables, whose own minterms explain further names. A
// pattern's dot is any assignment. Throws InputError for an edge that means nothing there.
Nfa beside_variables(const Nfa& nfa, const Nfa& other);
// Throws InputError if both are over names, and have minterms that they cannot be matched by.
void require_comparable_minterms(const Alphabet& first, const Alphabet& second);

}  // namespace powerset::detail::symbolic
