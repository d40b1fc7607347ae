#include "automata/columns.hpp"

#include <algorithm>

namespace powerset::detail {
namespace {

// Groups of classes that the rows so far do not tell apart. One more class, which leads nowhere,
// keeps group 0 for those like it.
class ClassGroups {
 public:
  explicit ClassGroups(const DfaRows& rows)
      : rows_(rows), group_of_(rows.classes()), sizes_{rows.classes() + 1} {
    for (State state = 0; state < rows.size() && sizes_.size() <= rows.classes(); ++state) {
      if (rows.dense() && state > 0 && keeps_ties(rows.dense_row(state))) continue;
      split_by(state);
      if (rows.dense()) list_ties();
    }
  }

  [[nodiscard]] Symbol of(Symbol own) const { return group_of_[own]; }

 private:
  struct Arc {
    auto operator<=>(const Arc&) const = default;
    Symbol group;
    State target;
    Symbol own;
  };

  void split_by(State state) {
    arcs_.clear();
    rows_.for_each_arc(state, [&](Symbol own, State target) {
      if (sizes_[group_of_[own]] > 1) arcs_.push_back({group_of_[own], target, own});
    });
    std::ranges::sort(arcs_);
    for (auto first = arcs_.begin(), end = first; first != arcs_.end(); first = end) {
      end = std::upper_bound(first, arcs_.end(), Arc{first->group, first->target, kNoClass});
      const auto count = static_cast<Symbol>(end - first);
      if (count == sizes_[first->group]) continue;
      sizes_[first->group] -= count;
      for (auto arc = first; arc != end; ++arc) group_of_[arc->own] = sizes_.size();
      sizes_.push_back(count);
    }
  }

  void list_ties() {
    ties_.clear();
    std::vector<Symbol> first_of(sizes_.size(), kNoClass);
    for (Symbol own = 0; own < rows_.classes(); ++own) {
      Symbol& first = first_of[group_of_[own]];
      if (first == kNoClass && group_of_[own] != 0) {
        first = own;
      } else {
        ties_.emplace_back(own, first);
      }
    }
  }

  [[nodiscard]] bool keeps_ties(const State* row) const {
    return std::ranges::all_of(ties_, [&](const auto& tie) {
      return row[tie.first] == (tie.second == kNoClass ? kNoState : row[tie.second]);
    });
  }

  const DfaRows& rows_;
  std::vector<Symbol> group_of_;
  std::vector<Symbol> sizes_;
  std::vector<Arc> arcs_;
  std::vector<std::pair<Symbol, Symbol>> ties_;  // a class, and the first of its group
};

}  // namespace

Columns::Columns(const SymbolClasses& classes, const DfaRows& rows)
    : rows_(rows), classes_{classes.of_symbol}, column_of_(classes.count, kNoClass) {
  const ClassGroups groups(rows);
  std::vector<Symbol> column_of_group(classes.count + 1, kNoClass);
  for (Symbol& own : classes_.of_symbol) {
    if (own == kNoClass) continue;
    Symbol& column = column_of_group[groups.of(own)];
    if (column == kNoClass && groups.of(own) != 0) column = classes_.count++;
    column_of_[own] = column;
    own = column;
  }
}

}  // namespace powerset::detail
