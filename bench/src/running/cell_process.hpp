// Starts the process for one repetition, and turns whatever becomes of it into a row.
#pragma once

#include <atomic>

#include "experiment/experiment.hpp"
#include "records/csv.hpp"
#include "running/listener.hpp"

namespace powerset::bench {

// The hidden command of the program, and of each helper, that measures a CellRequest.
inline constexpr std::string_view kCellCommand = "bench-cell";

struct CellOutcome {
  Record run;
  std::vector<Record> layers;
};

CellOutcome run_cell_process(CellRequest request, const std::atomic<bool>& interrupted);

// Says what has become of a run, unless it went well.
void report_failure(const Record& run, const std::string& label, const Listener& listener);
bool is_mismatch_or_crash(const Record& run);

}  // namespace powerset::bench
