// A DFA whose nodes stand together by variable, the last one first. The nodes of one level do not
// depend on each other, so threads can share a pass from the leaves up. It need not be reduced.
#pragma once

#include "symbolic/diagram.hpp"
#include "system/team.hpp"

namespace powerset::detail::symbolic {

struct Levelled {
  static constexpr std::size_t kPiece = 4096;

  // Calls visit(begin, end, level's begin) on pieces of each level, one level after the other.
  template <class Visit>
  void sweep(Team& team, Visit visit) const {
    for (Ref begin = 0; const Ref end : level_ends) {
      if (end - begin <= kPiece) {
        visit(begin, end, begin);
      } else {
        team.run_pieces(end - begin, kPiece, [&](std::size_t first, std::size_t last) {
          visit(static_cast<Ref>(begin + first), static_cast<Ref>(begin + last), begin);
        });
      }
      begin = end;
    }
  }

  Diagram diagram;
  std::vector<Ref> level_ends;
};

}  // namespace powerset::detail::symbolic
