// One rank's states of a DFA. A state is named by its rank and a 32-bit number within the rank.
#pragma once

#include <vector>

#include "automata/dfa_rows.hpp"
#include "determinize/statistics.hpp"
#include "subsets/table/batch.hpp"

namespace powerset::distributed {

struct DfaPart {
  template <class Visit>
  void for_each_state(Visit visit) const {
    for (const detail::IdRange range : states) {
      for (State state = range.begin; state < range.end; ++state) visit(state);
    }
  }

  // Calls visit(class, the target's rank, the target's number).
  template <class Visit>
  void for_each_arc(State state, Visit visit) const {
    std::size_t index = 0;
    rows.for_each_arc(state, [&](Symbol symbol_class, State target) {
      visit(symbol_class,
            ranks.dense() ? ranks.dense_row(state)[symbol_class]
                          : ranks.sparse_row(state)[index++].target,
            target);
    });
  }

  detail::SymbolClasses classes;
  std::vector<detail::IdRange> states;  // the numbers in use
  detail::DfaRows rows;                 // each target's number within its rank
  detail::DfaRows ranks;                // of the same shape: each target's rank
  int start_rank = 0;                   // the start state is number 0 there
  detail::Statistics statistics;        // this rank's
  std::uint64_t total_states = 0;
  std::uint64_t rounds = 0;
  std::uint64_t bytes_exchanged = 0;  // by all ranks together
};

}  // namespace powerset::distributed
