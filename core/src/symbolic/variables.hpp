// Naming, ordering and dropping the variables of a diagram.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// The variables of both. The order of the first is kept, and that of the second if it can be.
Variables joint_variables(const Variables& first, const Variables& second);

// The same automaton over these variables. `names` says which of them each of its own becomes.
Diagram over(const Diagram& diagram, const Variables& variables,
             const std::vector<std::string>& names);

// The variables keep their places. Those that get one name must be equal.
Diagram renamed(const Diagram& diagram, const std::vector<std::string>& names);

// Each is a name, or a place from 1.
Diagram without(const Diagram& diagram, const std::vector<std::string>& dropped);

// Zeros at the start of a word, or at its end, then make no difference.
void close_under_leading_zeros(Diagram& diagram);
void close_under_trailing_zeros(Diagram& diagram);

}  // namespace powerset::detail::symbolic
