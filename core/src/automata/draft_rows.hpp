#pragma once

#include "automata/nfa_draft.hpp"

namespace powerset::detail {

// Sorts the draft's transitions into rows, on all threads, and frees them. Each of its symbols
// becomes the one at its place in `symbols`. The graph has no initial or final state yet.
Graph rows_of(NfaDraft& draft, std::span<const Symbol> symbols, Symbol symbol_count);

}  // namespace powerset::detail
