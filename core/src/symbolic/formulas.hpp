// From the formulas of a file to their guards, in an order of the variables in which those are
// small.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// A formula in postfix order: variables by their places, and these.
enum FormulaOperator : std::int8_t { kTrue = -1, kFalse = -2, kNot = -3, kAnd = -4, kOr = -5 };
using Formula = std::vector<int>;

// The first order that it tries is the one that is shown, or else the one in which they occur. If
// it throws TooManyMinterms, `failed` is the formula that was too large in the last.
Letters guards_of(std::span<const Formula> formulas, const Variables& variables,
                  bool tries_shown_first, std::size_t& failed);

}  // namespace powerset::detail::symbolic
