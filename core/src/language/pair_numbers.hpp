// Numbers the states of a product in the order in which they are met, within the limits.
#pragma once

#include <unordered_map>
#include <vector>

#include "powerset/automata.hpp"
#include "system/governed.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class PairNumbers {
 public:
  explicit PairNumbers(Governor& governor) : governor_(governor), pacer_(governor) {
    governor.begin_count("pairs");
  }

  State number(State left, State right) {
    const auto [place, is_new] =
        numbers_.try_emplace(std::uint64_t{left} << 32 | right, pairs_.size());
    if (is_new) {
      pairs_.emplace_back(left, right);
      governor_.add_states(1);
    }
    pacer_.step();
    return place->second;
  }
  [[nodiscard]] std::size_t size() const { return pairs_.size(); }
  std::pair<State, State> operator[](State number) const { return pairs_[number]; }

 private:
  Governor& governor_;
  Pacer pacer_;
  std::unordered_map<std::uint64_t, State, std::hash<std::uint64_t>, std::equal_to<>,
                     GovernedAllocator<std::pair<const std::uint64_t, State>>>
      numbers_;
  Vector<std::pair<State, State>> pairs_;
};

}  // namespace powerset::detail
