// Naming, joining and dropping the variables of a diagram.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// The place of each of `some`, or kNoVariable.
Places places_among(const Variables& all, const Variables& some);

// The variables of both, as they are shown. The order of the first is kept, and that of the second
// if it can be. Their depths are still to be chosen.
Variables joint_variables(const Variables& first, const Variables& second);

// The variables keep their places. Those that get one name must be equal.
Diagram renamed(const Diagram& diagram, const std::vector<std::string>& names);

// Each is a name, or a place from 1. One of MONA's first order must name a position.
Diagram without(const Diagram& diagram, const std::vector<std::string>& dropped);

// Zeros at the start of a word then make no difference.
void close_under_leading_zeros(Diagram& diagram);
// A word is then accepted if it was with some zeros after it.
void drop_trailing_zeros(Diagram& diagram);

}  // namespace powerset::detail::symbolic
