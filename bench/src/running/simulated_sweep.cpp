#include "running/simulated_sweep.hpp"

#include <fmt/format.h>

#include <set>

#include <benchmark/benchmark.h>
#include <cstdint>
#include "experiment/curves.hpp"
#include "running/cell_process.hpp"
#include "system/buffer.hpp"
#include "system/governor.hpp"
#include "system/resources.hpp"
#include "system/team.hpp"

namespace powerset::bench {
namespace {

// The bytes that all usable cores read from memory in a second. It takes at most so much memory.
double memory_bytes_per_second(std::uint64_t most_bytes) {
  constexpr std::uint64_t kBytesEach = 128 << 20;  // far more than a core's share of any cache
  constexpr std::size_t kWordsInLine = 8;
  detail::Team team(detail::usable_cores());
  const std::size_t words = std::min(kBytesEach, most_bytes / team.size()) / sizeof(std::uint64_t);
  std::vector<detail::Buffer<std::uint64_t>> blocks(team.size());
  double shortest = 1e9;
  team.with_threads([&] {
    team.run([&](int thread) {
      blocks[thread].resize(words);
      std::ranges::fill(blocks[thread], 1);
    });
    for (int trial = 0; trial < 5; ++trial) {
      const double start = detail::now();
      team.run([&](int thread) {
        std::uint64_t sum = 0;
        for (std::size_t word = 0; word < words; word += kWordsInLine) sum += blocks[thread][word];
        benchmark::DoNotOptimize(sum);
      });
      shortest = std::min(shortest, detail::now() - start);
    }
  });
  return static_cast<double>(words * sizeof(std::uint64_t) * blocks.size()) / shortest;
}

}  // namespace

std::vector<CellRequest> simulated_cells(const Experiment& experiment) {
  std::vector<CellRequest> cells;
  const std::vector<std::string> curves = curves_of(experiment);
  for (const Workload& workload : experiment.workloads) {
    for (const std::string& curve : curves) {
      for (const int threads : experiment.simulated_threads) {
        if (!can_be_simulated(curve, experiment) ||
            (workload.only_threads != 0 && workload.only_threads != threads))
          continue;
        CellRequest& cell = cells.emplace_back(workload, experiment.conditions, curve, threads);
        if (const Guest* guest = guest_of(curve, experiment)) {
          cell.guest = *guest;
          cell.command = guest->command;
        }
        cell.simulated_rounds = experiment.repetitions;
        cell.budget_seconds = experiment.cell_budget_seconds;
        cell.assumptions = experiment.assumptions;
      }
    }
  }
  return cells;
}

void run_simulations(const Experiment& experiment, Json& machine, ResultsFolder& folder,
                     const Listener& listener) {
  constexpr double kUsualNanoseconds = 100;
  const std::vector<CellRequest> cells = simulated_cells(experiment);
  if (cells.empty()) return;
  detail::Governor limits({.limits = {.max_memory_bytes = experiment.conditions.max_memory_bytes}},
                          nullptr);
  machine["memory_bytes_per_second"] =
      std::round(memory_bytes_per_second(limits.max_memory_bytes() / 2));
  folder.write_machine(machine);

  double latency = experiment.assumptions.core_to_core_ns;
  std::set<std::array<std::string, 3>> done;
  for (const Record& row : folder.simulated_runs()) {
    done.insert({row.text("workload"), row.text("variant"), row.text("threads")});
    if (latency == 0) latency = row.number("core_to_core_ns").value_or(0);
  }
  if (const Json& measured = machine["core_to_core_ns"]; latency == 0)
    latency = measured.is_number() ? measured.get<double>() : kUsualNanoseconds;

  for (std::size_t index = 0; index < cells.size(); ++index) {
    CellRequest cell = cells[index];
    if (done.contains({cell.workload.name, cell.variant, std::to_string(cell.threads)})) continue;
    const std::string label =
        fmt::format("{}, {}, {} simulated threads", cell.workload.name, cell.variant, cell.threads);
    listener.progress(fmt::format("simulation {} of {}: {}", index + 1, cells.size(), label));
    cell.assumptions.core_to_core_ns = latency;
    Record row = run_cell_process(cell, listener.interrupted).run;
    row.set("core_to_core_ns", latency);
    if (cell.assumptions.bytes_per_second != 0)
      row.set("memory_bytes_per_second", cell.assumptions.bytes_per_second);
    report_failure(row, label, listener);
    folder.add_simulated_run(row);
  }
}

}  // namespace powerset::bench
