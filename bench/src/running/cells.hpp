// The cells of an experiment, and how far each has got.
#pragma once

#include "experiment/experiment.hpp"
#include "records/csv.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {

struct Cell {
  [[nodiscard]] std::string label() const;
  [[nodiscard]] bool is_base() const { return request.variant == kBaseVariant; }
  // The times that its figures rest on.
  [[nodiscard]] const Timings& counted() const { return calm.empty() ? all : calm; }
  // Whether it needs another run to have so many. Where runs keep being disturbed, it gives up.
  [[nodiscard]] bool lacks(std::size_t runs, const Experiment& experiment) const;
  // 0 for none. The bases of speedups and ceilings have none.
  [[nodiscard]] double budget(const Experiment& experiment) const;
  // Whether its budget leaves no room for all its repetitions. One that has them all is never cut
  // short, and further runs for precision go by the budget of the sweep.
  [[nodiscard]] bool is_cut_short(const Experiment& experiment) const;
  [[nodiscard]] bool may_run(const Experiment& experiment) const {
    return !failed && (all.empty() || !is_cut_short(experiment));
  }
  // Without reruns, and if each spends so much of the cell's budget.
  [[nodiscard]] double runs_left(const Experiment& experiment, double seconds_each) const;
  // Whether the half-width of the interval is within this share of the estimate.
  [[nodiscard]] bool has_precise_median(double precision) const;
  [[nodiscard]] bool has_precise_speedup(const Cell& base_cell, double precision) const;

  // Books the time that the run's process spent on it, warm-up included.
  void spend(const Record& run);
  void count(const Record& run);

  CellRequest request;
  std::size_t base = 0;  // the place of its workload's `sequential` among the cells
  Timings all{};
  Timings calm{};           // those that were not disturbed
  Sample system_seconds{};  // of its runs and warm-ups
  bool failed = false;
  int warmups = 0;
  double spent_seconds = 0;
  double last_spent_seconds = 0;
  double last_process_seconds = 0;  // with loading and checking; 0 until it has run here
};

// Workload by workload, with `sequential` first.
std::vector<Cell> cells_of(const Experiment& experiment);

// Calls `visit` for each row that belongs to one of the cells.
void for_each_run_of(std::vector<Cell>& cells, const std::vector<Record>& runs,
                     const std::function<void(Cell&, const Record&)>& visit);

}  // namespace powerset::bench
