// An assignment gives each Boolean variable a value. It is written as a conjunction: a1&!a2&a3.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symbols/alphabet.hpp"

namespace powerset::detail {

// The literals of the cube in a minterm's name, such as a1 and !a2.
std::vector<std::string_view> cube_in(std::string_view name);

// Whether those are all that there is to its set.
bool spells_cube(std::string_view name);
// Whether assignments, and the names of minterms, could hold it.
bool can_name_variable(std::string_view name);

// The variables that the minterms of either alphabet speak of.
Alphabet variables_of(const Alphabet& first, const Alphabet& second);

// Whether it has symbols, and each is a minterm whose set is known.
bool has_known_minterms(const Alphabet& alphabet);
// Those of its minterms, in the order of their sets.
std::vector<std::string> variables_in(const Alphabet& alphabet);

// One assignment in the minterm of that name. Its free variables are false.
std::string assignment_in(std::string_view name, const Alphabet& variables);

// The minterm that holds the assignment. Nothing unless the text is one, with a value for each
// variable that matters.
std::optional<Symbol> minterm_holding(std::string_view assignment, const Alphabet& alphabet);

}  // namespace powerset::detail
