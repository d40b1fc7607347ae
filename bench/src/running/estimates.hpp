// Guesses the time and the memory of a cell's call, from trials that take a few seconds in all.
#pragma once

#include "running/cells.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

struct Estimate {
  double seconds = 0;
  double load_seconds = 0;
  double bytes = 0;
  bool is_lower_bound = false;
  std::string basis{};  // where it comes from, in a few words
};

// One for each cell. Only the library's variants are tried, so a peer or a plugin has none.
std::vector<std::optional<Estimate>> estimate_cells(const std::vector<Cell>& cells,
                                                    const Listener& listener);

}  // namespace powerset::bench
