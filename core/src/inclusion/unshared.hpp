// Two versions of a rule set mostly share their rules. Only the others can make a difference.
#pragma once

#include "bisimulation/quotient.hpp"
#include "inclusion/sides.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// A state is shared if the other side has one that is bisimilar to it, both forwards and backwards.
// The other side then accepts every word whose path goes through it.
class SharedStates {
 public:
  // The two have the same alphabet.
  SharedStates(const Nfa& first, const Nfa& second, Team& team, Governor& governor);

  // That side without its shared states, and trimmed.
  [[nodiscard]] Nfa rest_of(Side side) const;

 private:
  std::array<Nfa, 2> sides_;
  Vector<std::uint8_t> is_shared_;
};

}  // namespace powerset::detail
