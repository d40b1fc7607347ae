// The sum that a fingerprint is.
//
// A row hashes to the sum of weight(symbol) * mix(target). A class weighs the sum of its symbols,
// so the result does not depend on how symbols were grouped, and costs one step for each class.
// The rows' hashes are summed too, so threads may take them in any order.
#pragma once

#include "automata/dfa_rows.hpp"
#include "system/bits.hpp"

namespace powerset::detail {

struct ClassWeights {
  std::span<const Word> hashes;
  std::span<const Word> symbols;  // how many the class has
};

struct RowSums {
  Word hash = 0;
  std::uint64_t transitions = 0;
};

// The row `begin` is that of the state `number`.
RowSums sum_rows(const DfaRows& rows, const ClassWeights& weights, State begin, State end,
                 State number);

}  // namespace powerset::detail
