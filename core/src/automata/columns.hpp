// The columns of the table that callers see.
//
// How a DFA groups its symbols depends on the method that built it. Its table must not, so there
// classes with the same successors share a column, and a class without any has none.
#pragma once

#include "automata/dfa_rows.hpp"

namespace powerset::detail {

class Columns {
 public:
  Columns(const SymbolClasses& classes, const DfaRows& rows);

  [[nodiscard]] const SymbolClasses& classes() const { return classes_; }
  // The rows are the table as they are.
  [[nodiscard]] bool match_rows() const {
    return rows_.dense() && classes_.count == rows_.classes();
  }
  void copy_row(State state, State* targets) const {
    std::fill_n(targets, classes_.count, kNoState);
    rows_.for_each_arc(state, [&](Symbol own, State target) { targets[column_of_[own]] = target; });
  }

 private:
  const DfaRows& rows_;
  SymbolClasses classes_;
  std::vector<Symbol> column_of_;  // for each class of the rows
};

}  // namespace powerset::detail
