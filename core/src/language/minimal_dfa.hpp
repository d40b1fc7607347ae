// Minimizes a DFA by Moore's passes while they gain much, and by Hopcroft's method from there on.
// So it takes O(m log n) for m arcs over symbol classes.
#pragma once

#include "automata/canonical.hpp"
#include "language/moore.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

struct RefinementCounts {
  Shared<std::uint64_t> finished_by_passes;
  Shared<std::uint64_t> finished_by_splitting;  // after some passes
};

struct RefinementEffort {
  const PassTuning& tuning;
  RefinementCounts& counts;
  Team& team;
  Governor& governor;
};

// It takes rows in canonical order, and gives such.
DfaRows minimal_rows(const DfaRows& rows, const RefinementEffort& effort);
Dfa minimize_by_refinement(const Dfa& dfa, int threads, Governor& governor);

// Each explored state's first equivalent one, or kNoState if it is dead. The states from `explored`
// on have empty rows, and are live and like no other.
Buffer<State> first_equivalent_states(const DfaRows& rows, State explored,
                                      const RefinementEffort& effort);

}  // namespace powerset::detail
