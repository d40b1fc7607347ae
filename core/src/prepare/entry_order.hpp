// Numbers a graph's entries so that the members of a subset lie close together.
//
// In the automaton of a pattern, most entries are entered on one symbol alone, and so are all
// members of a subset. Among those, the ones that short words reach are in most subsets. So entries
// are sorted by their symbol, and then breadth-first.
#pragma once

#include "prepare/survey.hpp"

namespace powerset::detail {

struct EntryOrder {
  static EntryOrder by_symbol(const Graph& graph, const Survey& survey);

  [[nodiscard]] State size() const { return static_cast<State>(states.size()); }

  Buffer<State> states;     // by their numbers
  Buffer<State> number_of;  // for each state that is an entry
};

// Whether at least half of the edges on symbols lead to a state that only one symbol enters.
bool is_mostly_entered_on_one_symbol(const Graph& graph);

}  // namespace powerset::detail
