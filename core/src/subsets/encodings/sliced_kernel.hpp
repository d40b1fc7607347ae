// Runs a SliceProgram with the widest vectors that this CPU has, or with those that a switch names.
#pragma once

#include <optional>
#include <string>

#include "subsets/encodings/repeat_filter.hpp"
#include "subsets/encodings/slice_program.hpp"
#include "subsets/encodings/tree_nodes.hpp"

namespace powerset::detail {

// The subsets in one run: the bits of a vector, up to Kernel::kMostStates.
State sliced_width();
std::string vector_target_name();

// One thread's tools.
struct SliceScratch {
  Buffer<Word> planes;
  RepeatFilter filter;
  std::optional<TreePacker> packer;  // if the keys are those of trees
};

// Expands 1 to sliced_width() keys. The time hardly depends on how many, or on their members.
void expand_sliced(const SliceProgram& program, const Word* keys, State count,
                   SliceScratch& scratch, Batch& batch);

}  // namespace powerset::detail
