// Finishes what Moore's rounds have begun, where a long chain of states would need a round for
// each.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// `same` has for each leaf one of its group, and no equivalent ones may be apart. The groups are
// split until their members have one hash. Nowhere stands for its own.
void split_groups(const Diagram& dfa, RefValues<Ref>& same, Word seed);

// The hash of a node, from those of its children. Equivalent rows get the same, reduced or not.
inline Word joined_hashes(Word one, Word other) {
  return mix(one * 0x9e3779b97f4a7c15 + std::rotl(other, 29));
}
inline Word hash_of_test(Word salt, Word low, Word high) {
  return low == high ? low : joined_hashes(low + salt, high);
}

// Nowhere is like a state that rejects everything, so that the dead states become one with it.
inline Ref row_of(const Diagram& diagram, Ref leaf) {
  return leaf == kNowhere ? kNowhere : diagram.rows[state_of(leaf)];
}

}  // namespace powerset::detail::symbolic
