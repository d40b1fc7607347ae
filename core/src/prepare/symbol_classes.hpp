// Finds the symbols that connect the same pairs of states, so that the engine works on one of each.
#pragma once

#include "automata/dfa_rows.hpp"
#include "automata/graph.hpp"

namespace powerset::detail {

// Symbols in one class are exactly alike. On a large graph whose symbols mostly differ, alike ones
// may stay apart: finding them would cost more than it saves.
SymbolClasses find_symbol_classes(const Graph& graph);

// The graph with one label for each class.
Graph relabelled(const Graph& graph, const SymbolClasses& classes);

}  // namespace powerset::detail
