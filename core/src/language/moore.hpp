// Moore's refinement: each pass gives a state a new label, from its own and its successors' labels.
//
// A pass streams over the rows on all threads, and compares only hashes. Equivalent states always
// get the same label, and a last pass checks that no others did. It takes as many passes as the
// minimal DFA is deep, so it gives up where they gain little.
#pragma once

#include "automata/dfa_rows.hpp"
#include "system/bits.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// What tests may set. None of it changes the minimal DFA.
struct PassTuning {
  State fewest_states = 4096;  // a smaller DFA goes straight to Hopcroft's method
  int most_slow_passes = 9;    // a fraction of what that method would cost
  Word hash_mask = ~Word{0};
  State most_labels = kNoState;  // more than a DFA has states
};

struct AlikeStates {
  // For each explored state, the first that has its label. kNoState is for those that seem dead.
  Buffer<State> first;
  bool is_exact = false;  // they are equivalent, or dead
};

// The states from `explored` on have empty rows, and are live and like no other.
AlikeStates alike_by_passes(const DfaRows& rows, State explored, const PassTuning& tuning,
                            Team& team, Governor& governor);

// Whether neighbouring rows name labels in many cache lines, out of more than one core's cache
// holds. A pass then requests the labels ahead.
bool has_scattered_short_rows(const DfaRows& rows, State explored);

}  // namespace powerset::detail
