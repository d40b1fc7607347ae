// Calls a function that Highway has compiled for several instruction sets, in the one that the
// call's switch names, or else in the best. Highway's own choice holds for the whole process.
#pragma once

#include <hwy/targets.h>

#include "system/switches.hpp"

namespace powerset::detail {

inline std::size_t vector_table_index() {
  if (hwy::PopCount(HWY_TARGETS) == 1) return 0;
  const std::int64_t target = Switches::current().vector_target();
  if (target == 0) return hwy::GetChosenTarget().GetIndex();
  hwy::ChosenTarget chosen;
  chosen.Update(target);
  return chosen.GetIndex();
}

}  // namespace powerset::detail

#define POWERSET_DISPATCH(name) (*HWY_DISPATCH_TABLE(name)[vector_table_index()])
