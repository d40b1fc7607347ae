// Looks for the first of the shortest words that one diagram accepts and the other does not. It
// builds subsets only until it has found one.
#pragma once

#include "powerset/language.hpp"
#include "symbolic/budget.hpp"
#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// The word's letters are assignments. Unless `either_way` is set, it is one of the first.
std::optional<Difference> find_witness(const Diagram& first, const Diagram& second, bool either_way,
                                       Budget& budget);

}  // namespace powerset::detail::symbolic
