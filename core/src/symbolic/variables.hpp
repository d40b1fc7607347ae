// Naming, ordering and dropping the variables of a diagram.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// The variables of both. The order of the first is kept, and that of the second if it can be.
Variables joint_variables(const Variables& first, const Variables& second);

// Each variable gets a place among others. The places must rise. kChoice drops a variable.
Diagram relabelled(const Diagram& diagram, Variables variables,
                   const std::vector<std::uint32_t>& places);

// The same automaton over these variables. `names` says which of them each of its own becomes.
Diagram over(const Diagram& diagram, const Variables& variables,
             const std::vector<std::string>& names);

// The variables keep their places. Those that get one name must be equal.
Diagram renamed(const Diagram& diagram, const std::vector<std::string>& names);

// Each is a name, or a place from 1. One of MONA's first order must name a position.
Diagram without(const Diagram& diagram, const std::vector<std::string>& dropped);

// Zeros at the start of a word then make no difference.
void close_under_leading_zeros(Diagram& diagram);
// A word is then accepted if it was with some zeros after it.
void drop_trailing_zeros(Diagram& diagram);

}  // namespace powerset::detail::symbolic
