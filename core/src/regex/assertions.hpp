// Takes anchors, word boundaries and look-arounds out of an NFA, in which they are edges that read
// nothing.
#pragma once

#include <map>
#include <optional>

#include "automata/graph.hpp"
#include "regex/syntax_tree.hpp"
#include "symbols/ranges.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// With neither an assertion nor a look-around, it is the marker of the look-around that this NFA
// describes.
struct AssertionEdge {
  std::optional<Assertion> assertion;
  State target;
  const Graph* look_around = nullptr;  // its minimal DFA; see look_arounds.hpp
};
using AssertionEdges = std::multimap<State, AssertionEdge>;  // by source

// What assertions tell apart from other characters. No symbol may straddle these ranges.
std::vector<Range> ranges_for_assertions();

// The NFA has one initial state. Each of its states gets a copy for each context that it is met in.
// A marker becomes an edge on a new, last symbol.
Nfa without_assertions(const Nfa& nfa, const AssertionEdges& assertions, Pacer& pacer);

}  // namespace powerset::detail
