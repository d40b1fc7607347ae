// Finds the repeats in a sequence, so that they can be printed as counts.
#pragma once

#include <span>

#include "to_regex/terms.hpp"

namespace powerset::detail {

// Neighbours have different bases.
Vector<Terms::Repeat> factors_of(const Terms& terms, Term sequence);

struct Period {
  std::size_t factors = 1;
  std::size_t copies = 1;
};
// The short run that makes up most of the end, if it comes three times or more.
Period period_at_end(std::span<const Terms::Repeat> factors);

}  // namespace powerset::detail
