// Expands sorted lists of 32-bit states whose rows are nearly full, and nearly alike.
//
// A few wide states, such as the loop of a search, have edges on most classes, and are in most
// subsets. Their successors make a base row, which is looked up once for a whole batch. A subset
// then pays only for the classes on which its other states have edges.
#pragma once

#include "subsets/encodings/encoding.hpp"

namespace powerset::detail {

// Without any, or with many, subsets have no base row in common.
bool has_few_wide_states(const Graph& graph);

// The states that it takes at once. Fewer would pay nearly as much for the base row.
State patched_states_in_run(const Graph& graph);

std::unique_ptr<Kernel> make_patched_kernel(const Graph& graph, const Survey& survey);

}  // namespace powerset::detail
