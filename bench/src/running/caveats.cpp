#include "running/caveats.hpp"

#include <fmt/format.h>

#include <thread>

#include "experiment/topology.hpp"
#include "records/columns.hpp"
#include "system/resources.hpp"

namespace powerset::bench {

void Caveats::say(const char* list, const std::function<void(const std::string&)>& tell,
                  const std::string& message) {
  Json& said = machine_[list];
  if (std::find(said.begin(), said.end(), message) != said.end()) return;
  tell(message);
  said.push_back(message);
  folder_.write_machine(machine_);
}

void Caveats::warn_if_busy(const ForeignLoad& load) {
  if (const double cores = load.cores(); cores > 0.4) {
    warn(fmt::format("the machine is busy: other work took {:.1f} cores, which distorts timings",
                     cores));
  }
}

void Caveats::before_sweep(const std::vector<Cell>& cells) {
  if (!is_optimized_build())
    warn("this is a debug or sanitizer build; its timings say nothing about a Release build");
  if (!Topology::get().is_this_machine())
    warn("hwloc is told of another machine, so the topology is not the one that was measured");
  const int cores = detail::usable_cores();
  if (std::ranges::any_of(cells, [&](const Cell& cell) { return cell.request.threads > cores; })) {
    warn(fmt::format("cells with more than the {} usable cores are oversubscribed, and marked so",
                     cores));
  }
  const ForeignLoad load;
  std::this_thread::sleep_for(std::chrono::milliseconds(150));
  warn_if_busy(load);
}

void Caveats::after_run(const CellRequest& request, const Record& run) {
  if (run.number("threads") != request.threads) {
    warn(fmt::format("OpenMP gave {} threads where {} were asked for; the rows record what it gave",
                     run.text("threads"), request.threads));
  }
  if (run.text("oversubscribed") == "1" && request.threads <= detail::usable_cores()) {
    warn(
        fmt::format("thread placement left cells of {} threads only {} of the cores; they are "
                    "marked as oversubscribed",
                    run.text("threads"), run.text("cores")));
  }
  if (run.text("timed") == kTimedProcess) {
    warn(
        fmt::format("{} is timed as a whole process, which also starts, reads and writes, and our "
                    "variants as a library call",
                    request.guest.name));
  }
  if (run.text("timed") == kTimedByItself)
    note(fmt::format("{} is timed by the seconds that it reports itself", request.guest.name));
}

void Caveats::about_repetitions(const std::vector<Cell>& cells, const Experiment& experiment) {
  const auto wanted = static_cast<std::size_t>(experiment.repetitions);
  std::size_t restless = 0;
  std::size_t imprecise = 0;
  for (const Cell& cell : cells) {
    if (cell.failed || cell.all.empty()) continue;
    const bool is_cut_short = cell.is_cut_short(experiment);
    if (is_cut_short && cell.counted().size() < kFewestForInterval) {
      note(
          fmt::format("the cell budget of {} s left {} too few repetitions for an interval in some "
                      "cells",
                      experiment.cell_budget_seconds, cell.request.variant));
    }
    if (is_cut_short) continue;
    if (cell.all.size() < kFewestForInterval)
      warn("too few repetitions for a 95% confidence interval of a median: it needs 6");
    restless += cell.calm.size() < wanted && experiment.reruns ? 1 : 0;
    imprecise += cell.has_precise_median(experiment.precision) &&
                         cell.has_precise_speedup(cells[cell.base], experiment.precision)
                     ? 0
                     : 1;
  }
  if (restless != 0) {
    warn(fmt::format("{} of the cells were disturbed too often to get all their repetitions",
                     restless));
  }
  if (imprecise != 0 && experiment.precision > 0) {
    note(fmt::format("the budget of {} s ended before {} of the cells reached a precision of {:g}%",
                     experiment.budget_seconds, imprecise, 100 * experiment.precision));
  }
}

void Caveats::after_sweep(const std::vector<Cell>& cells, const Experiment& experiment) {
  constexpr double kSmallestScalable = 0.01;
  about_repetitions(cells, experiment);
  if (std::ranges::all_of(cells, [](const Cell& cell) { return cell.request.threads == 1; }))
    return;
  std::map<std::string, double> small;
  for (const Cell& cell : cells) {
    if (cell.failed || cell.all.empty() || !cell.is_base()) continue;
    if (const double seconds = median(cell.counted().seconds); seconds < kSmallestScalable)
      small.try_emplace(cell.request.workload.series, seconds);
  }
  for (const auto& [series, seconds] : small)
    warn(fmt::format("{} is too small to scale: sequential takes {:.2g} ms", series,
                     1000 * seconds));
}

}  // namespace powerset::bench
