// Writes a guard as a formula over !, & and |.
//
// A formula cannot share parts, and listing the guard's paths may take exponential room. So the
// guard is cut across where it is narrow: a path is one to a node of the cut, and one on from
// there. Where guards are narrow, as those of arithmetic are, that gives formulas of polynomial
// length.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// For a guard that is neither true nor false. `places` has the variable of each level, and `names`
// each one's spelling. The text does not depend on the order of the levels.
std::string formula_of(const Nodes& nodes, Ref guard, const Places& places,
                       const std::vector<std::string>& names);

}  // namespace powerset::detail::symbolic
