// Calls a function that Highway has compiled for several instruction sets, in the one that the
// call's switch names, or else in the best. Highway's own choice would hold for the whole process.
// It would also need Highway's shared library, which spends milliseconds on calibrating a timer in
// every program that loads it.
#pragma once

#include <hwy/targets.h>

#include <array>
#include <vector>

#include "system/switches.hpp"

namespace powerset::detail {

// Highway's bits for those that were compiled and that this processor has, the best first.
const std::vector<std::int64_t>& vector_targets();

inline std::size_t vector_table_index() {
  const std::int64_t target = Switches::current().vector_target();
  hwy::ChosenTarget chosen;
  chosen.Update(target != 0 ? target : vector_targets().front());
  return chosen.GetIndex();
}

}  // namespace powerset::detail

#if (HWY_TARGETS & (HWY_TARGETS - 1)) == 0
#define POWERSET_EXPORT(name) HWY_EXPORT(name)
#define POWERSET_DISPATCH(name) HWY_STATIC_DISPATCH(name)
#else
#define POWERSET_EXPORT(name)                                                             \
  constexpr std::array<decltype(&HWY_STATIC_DISPATCH(name)), HWY_MAX_DYNAMIC_TARGETS + 2> \
  HWY_DISPATCH_TABLE(name) = {nullptr, HWY_CHOOSE_TARGET_LIST(name), HWY_CHOOSE_FALLBACK(name)}
#define POWERSET_DISPATCH(name) (*HWY_DISPATCH_TABLE(name)[vector_table_index()])
#endif
