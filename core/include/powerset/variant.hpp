// A variant of your own, as a shared library for `powerset bench --plugin NAME=FILE`.
#pragma once

#include <cstdint>
#include <vector>

#include "powerset/automata.hpp"

namespace powerset {

// A DFA in any numbering. Rows that `start` does not reach are ignored.
struct Rows {
  State start = 0;
  // State s leads on symbol a to targets[s * symbols + a], which is kNoState for the empty set.
  std::vector<State> targets;
  std::vector<std::uint8_t> finals;  // for each state, 1 if it accepts and 0 if not
};

}  // namespace powerset

// The library defines this. It fills `rows`, which come empty, with the subset DFA of the NFA.
extern "C" [[gnu::visibility("default")]] void powerset_variant(const powerset::Nfa& nfa,
                                                                int threads, powerset::Rows& rows);
