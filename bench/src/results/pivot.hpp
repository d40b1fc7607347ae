// One figure of each cell, with a line for each workload: a table for a paper.
#pragma once

#include "results/tables.hpp"

namespace powerset::bench {

// Keeps the cells that the lists name, in the manner of `plot`. Throws InputError for a name that
// none has.
std::vector<Record> chosen_cells(std::vector<Record> summary,
                                 const std::vector<std::string>& variants,
                                 const std::vector<std::string>& workloads);

struct Pivot {
  TextRows rows;  // the first is the heading, and the first column has the names
  std::string note;
};

// `figure` is seconds, speedup or memory. The columns are the variants on their most threads, or
// the thread counts. `all` has the bases of the chosen cells.
Pivot pivot_of(const std::vector<Record>& chosen, const std::vector<Record>& all,
               std::string_view figure, bool by_threads);

}  // namespace powerset::bench
