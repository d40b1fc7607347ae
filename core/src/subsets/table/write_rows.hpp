#pragma once

#include "automata/dfa_rows.hpp"
#include "subsets/table/batch.hpp"

namespace powerset::detail {

// Writes the row of each of the batch's sources, with `targets` holding a value for each candidate.
void write_rows(const Batch& batch, const State* targets, DfaRows& rows, int writer);

}  // namespace powerset::detail
