// From the rows of runs.csv to one result for each cell.
#pragma once

#include <string>
#include <vector>

#include "records/csv.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {

struct CellKey {
  explicit CellKey(const Record& run);
  friend auto operator<=>(const CellKey&, const CellKey&) = default;

  std::string workload;
  std::string variant;
  int threads;
  int threads_requested;  // two requests that got the same threads are still two cells
};

bool is_disturbed(const Record& run);
// The time of the whole call or process, even where a program has reported less.
double whole_seconds(const Record& run);
// 0 where the row names none.
int round_of(const Record& run, std::string_view column = "round");

struct CellRuns {
  // The runs that were not disturbed, or all if there is no such run. None if any has failed: the
  // ones that got through would be the lucky ones.
  [[nodiscard]] std::vector<const Record*> counted() const;
  // Both are of the counted runs.
  [[nodiscard]] Sample sample(std::string_view column = "seconds") const;
  [[nodiscard]] Timings timings(std::string_view column = "seconds",
                                std::string_view round_column = "round") const;
  [[nodiscard]] std::size_t disturbed() const;
  // Null if there is none.
  [[nodiscard]] const Record* failure() const;

  CellKey key;
  std::vector<const Record*> runs;
};

// By workload and variant in the order of their first rows, then by threads. It points into `runs`.
std::vector<CellRuns> group_into_cells(const std::vector<Record>& runs);

std::vector<Record> summarize(const std::vector<Record>& runs,
                              const std::vector<Record>& ceiling_runs = {});

}  // namespace powerset::bench
