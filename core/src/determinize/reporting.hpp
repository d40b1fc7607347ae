// Gives each state of a subset DFA the outputs of its members. Outputs change no subset, so the
// search itself knows nothing of them.
#pragma once

#include "determinize/engine.hpp"

namespace powerset::detail {

// From the keys that the engine still holds, on all threads.
StateOutputs outputs_from_keys(Engine& engine, const DfaRows& rows);

// For a search that has kept no keys. It follows one word to each state through the NFA.
StateOutputs outputs_by_walking(const Nfa& nfa, const RawDfa& dfa);

}  // namespace powerset::detail
