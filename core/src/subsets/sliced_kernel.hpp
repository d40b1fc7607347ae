// Runs a SliceProgram with the widest vectors that this CPU has.
#pragma once

#include <string>

#include "subsets/batch.hpp"
#include "subsets/slice_program.hpp"

namespace powerset::detail {

// The subsets in one run: the bits of a vector, up to Kernel::kMostStates.
State sliced_width();
std::string vector_target_name();

// Expands 1 to sliced_width() keys. The time hardly depends on how many, or on their members.
void expand_sliced(const SliceProgram& program, const Word* keys, State count,
                   Buffer<Word>& scratch, Batch& batch);

}  // namespace powerset::detail
