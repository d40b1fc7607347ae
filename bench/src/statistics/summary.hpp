// From the rows of runs.csv to one result for each cell.
#pragma once

#include <string>
#include <vector>

#include "records/csv.hpp"
#include "statistics/intervals.hpp"
#include "statistics/verdict.hpp"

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
int round_of(const Record& run);
// It runs on one thread whatever it is given, and so is held against each count of another.
bool is_serial(std::string_view curve);

struct CellRuns {
  // At least half of its runs were disturbed, and the others are too few for an interval. They
  // would be the lucky ones.
  [[nodiscard]] bool is_disturbed() const;
  // The calm runs, or all if the cell is disturbed. Beside another cell that is, they are all too,
  // so that both sides are alike. None if any has failed.
  [[nodiscard]] std::vector<const Record*> counted(const CellRuns* beside = nullptr) const;
  // These are of the counted runs.
  [[nodiscard]] Sample sample(std::string_view column = "seconds") const;
  [[nodiscard]] Timings timings(std::string_view column = "seconds",
                                const CellRuns* beside = nullptr) const;
  [[nodiscard]] Side side(const CellRuns& beside) const {
    return {timings("seconds", &beside), is_disturbed()};
  }
  [[nodiscard]] std::size_t disturbed_runs() const;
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
