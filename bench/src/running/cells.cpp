#include "running/cells.hpp"

#include <fmt/format.h>

#include <set>

#include "experiment/curves.hpp"
#include "system/resources.hpp"

namespace powerset::bench {

std::string Cell::label() const {
  if (is_ceiling())
    return fmt::format("{}, the ceiling of {} independent runs", request.workload.name,
                       request.threads);
  return fmt::format("{}, {}, {} {}{}", request.workload.name, request.variant, request.threads,
                     runs_on_ranks(request.variant) ? "rank" : "thread",
                     request.threads == 1 ? "" : "s");
}

bool Cell::reaches_precision(double precision) const {
  const auto interval = median_interval(seconds);
  return interval && (interval->high - interval->low) / 2 <= precision * median(seconds);
}

bool Cell::is_within(double budget_seconds) const {
  return budget_seconds == 0 || request.variant == kBaseVariant || is_ceiling() ||
         spent_seconds + last_spent_seconds <= budget_seconds;
}

void Cell::spend(const Record& run) {
  last_spent_seconds = run.number("seconds").value_or(0) *
                       (run.number("iterations").value_or(1) + run.number("warm").value_or(0));
  spent_seconds += last_spent_seconds;
}

std::vector<Cell> cells_of(const Experiment& experiment) {
  const int cores = detail::usable_cores();
  const std::vector<std::string> curves = curves_of(experiment);
  std::vector<Cell> cells;
  for (const Workload& workload : experiment.workloads) {
    std::set<int> all_counts;
    for (const std::string& variant : curves) {
      std::vector<int> counts = runs_on_ranks(variant) ? experiment.ranks : experiment.threads;
      if (workload.only_threads != 0) counts = {workload.only_threads};
      if (!runs_on_ranks(variant) && variant_of(variant).runs_on != detail::RunsOn::kThreads)
        counts = {1};
      for (const int count : counts)
        cells.push_back({{workload, experiment.conditions, variant, count}});
      all_counts.insert(counts.begin(), counts.end());
    }
    for (const int count : all_counts) {
      if (experiment.ceiling && count > 1 && count <= cores)
        cells.push_back({{workload, experiment.conditions, std::string(kIndependentRuns), count}});
    }
  }
  return cells;
}

}  // namespace powerset::bench
