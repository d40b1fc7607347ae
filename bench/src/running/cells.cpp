#include "running/cells.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "experiment/curves.hpp"
#include "statistics/summary.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

bool is_narrow(const std::optional<Interval>& interval, double estimate, double precision) {
  return interval && (interval->high - interval->low) / 2 <= precision * estimate;
}

std::vector<int> counts_of(const std::string& curve, const Workload& workload,
                           const Experiment& experiment) {
  if (guest_of(curve, experiment) == nullptr && !runs_on_ranks(curve) &&
      variant_of(curve).runs_on != detail::RunsOn::kThreads)
    return {1};
  if (workload.only_threads != 0) return {workload.only_threads};
  return runs_on_ranks(curve) ? experiment.ranks : experiment.threads;
}

}  // namespace

std::string Cell::label() const {
  if (request.is_ceiling())
    return fmt::format("{}, the ceiling of {} independent runs", request.workload.name,
                       request.threads);
  return fmt::format("{}, {}, {} {}{}", request.workload.name, request.variant, request.threads,
                     runs_on_ranks(request.variant) ? "rank" : "thread",
                     request.threads == 1 ? "" : "s");
}

bool Cell::lacks(std::size_t runs, const Experiment& experiment) const {
  const std::size_t most_reruns = experiment.reruns ? experiment.repetitions + 2 : 0;
  return calm.size() < runs && all.size() < runs + most_reruns;
}

double Cell::budget(const Experiment& experiment) const {
  return is_base() || request.is_ceiling() ? 0 : experiment.cell_budget_seconds;
}

bool Cell::is_cut_short(const Experiment& experiment) const {
  return budget(experiment) != 0 && std::cmp_less(all.size(), experiment.repetitions) &&
         spent_seconds + last_spent_seconds > budget(experiment);
}

double Cell::runs_left(const Experiment& experiment, double seconds_each) const {
  if (!may_run(experiment) || !lacks(experiment.repetitions, experiment)) return 0;
  const double runs =
      experiment.repetitions - static_cast<double>(calm.size()) + experiment.warmups - warmups;
  if (budget(experiment) == 0 || seconds_each == 0) return runs;
  return std::clamp(std::floor((budget(experiment) - spent_seconds) / seconds_each), 1.0, runs);
}

bool Cell::has_precise_median(double precision) const {
  const Sample& seconds = counted().seconds;
  return !seconds.empty() && is_narrow(median_interval(seconds), median(seconds), precision);
}

bool Cell::has_precise_speedup(const Cell& base_cell, double precision) const {
  if (is_base() || base_cell.failed || base_cell.all.empty()) return true;
  if (all.empty()) return false;
  const Ratio speedup = ratio_of(base_cell.counted(), counted());
  return is_narrow(speedup.interval, speedup.value, precision);
}

void Cell::spend(const Record& run) {
  last_spent_seconds =
      whole_seconds(run) * (run.number("iterations").value_or(1) + run.number("warm").value_or(0));
  spent_seconds += last_spent_seconds;
  if (const auto seconds = run.number("system_seconds")) system_seconds.push_back(*seconds);
}

void Cell::count(const Record& run) {
  failed = failed || run.text("status") != "ok";
  if (run.text("status") != "ok") return;
  const double seconds = run.number("seconds").value_or(0);
  all.add(round_of(run), seconds);
  if (!is_disturbed(run)) calm.add(round_of(run), seconds);
}

std::vector<Cell> cells_of(const Experiment& experiment) {
  const int cores = detail::usable_cores();
  const std::vector<std::string> curves = curves_of(experiment);
  std::vector<Cell> cells;
  for (const Workload& workload : experiment.workloads) {
    // Such a size is there only to be simulated.
    if (workload.only_threads != 0 &&
        std::ranges::count(experiment.threads, workload.only_threads) == 0 &&
        std::ranges::count(experiment.simulated_threads, workload.only_threads) != 0)
      continue;
    const std::size_t base = cells.size();
    std::set<int> all_counts;
    for (const std::string& curve : curves) {
      CellRequest request{workload, experiment.conditions, curve};
      if (const Guest* guest = guest_of(curve, experiment)) {
        request.guest = *guest;
        request.command = guest->command;
      }
      for (const int count : counts_of(curve, workload, experiment)) {
        request.threads = count;
        cells.push_back({request, base});
        all_counts.insert(count);
      }
    }
    for (const int count : all_counts) {
      if (experiment.ceiling && experiment.conditions.task != "command" && count > 1 &&
          count <= cores)
        cells.push_back(
            {{workload, experiment.conditions, std::string(kIndependentRuns), count}, base});
    }
  }
  return cells;
}

void for_each_run_of(std::vector<Cell>& cells, const std::vector<Record>& runs,
                     const std::function<void(Cell&, const Record&)>& visit) {
  std::map<std::tuple<std::string, std::string, std::string>, Cell*> by_name;
  for (Cell& cell : cells)
    by_name[{cell.request.workload.name, cell.request.variant,
             std::to_string(cell.request.threads)}] = &cell;
  for (const Record& run : runs) {
    const auto found =
        by_name.find({run.text("workload"), run.text("variant"), run.text("threads_requested")});
    if (found != by_name.end()) visit(*found->second, run);
  }
}

}  // namespace powerset::bench
