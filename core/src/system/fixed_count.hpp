// Makes a small count a constant, so that the compiler unrolls a loop of that length.
#pragma once

#include <cstddef>
#include <type_traits>

namespace powerset::detail {

// Calls action(count), with a std::integral_constant for a count from 1 to 4.
template <class Action>
auto with_fixed_count(std::size_t count, Action action) {
  switch (count) {
    case 1:
      return action(std::integral_constant<std::size_t, 1>{});
    case 2:
      return action(std::integral_constant<std::size_t, 2>{});
    case 3:
      return action(std::integral_constant<std::size_t, 3>{});
    case 4:
      return action(std::integral_constant<std::size_t, 4>{});
    default:
      return action(count);
  }
}

}  // namespace powerset::detail
