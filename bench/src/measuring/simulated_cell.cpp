#include "measuring/simulated_cell.hpp"

#include "measuring/foreign_code.hpp"
#include "measuring/whole_call.hpp"
#include "simulating/simulator.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {
namespace {

// The runs that follow one another, and so meet the machine in the same mood.
struct Round {
  SimulatedRun sequential;
  SimulatedRun waiting;  // on a machine that charges nothing else
  SimulatedRun paying;
};

Json figures_of(const std::vector<Round>& rounds) {
  std::map<std::string, Sample> samples;
  for (const auto& [sequential, waiting, paying] : rounds) {
    const double tasks = std::max(1.0, static_cast<double>(paying.tasks));
    const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
    for (const auto& [column, value] :
         {std::pair{"speedup", sequential.seconds / paying.seconds},
          {"speedup_low", sequential.seconds / paying.capped_seconds},
          {"speedup_high", sequential.seconds / waiting.seconds},
          {"serial_share", std::min(1.0, paying.serial_seconds / paying.work_seconds)},
          {"serial_wait_share", paying.serial_seconds / paying.seconds},
          {"simulated_seconds", paying.capped_seconds},
          {"traffic_bytes_per_second", paying.memory_bytes / paying.capped_seconds},
          {"barriers", real(paying.barriers)},
          {"tasks", real(paying.tasks)},
          {"wakings", real(paying.wakings)},
          {"unmappings", real(paying.unmappings)},
          {"remote_lines_per_task", real(paying.remote_lines) / tasks},
          {"data_lines_per_task", paying.remote_data_lines / tasks},
          {"work_over_sequential", paying.work_seconds / sequential.seconds}})
      samples[column].push_back(value);
  }
  Json figures;
  for (const auto& [column, sample] : samples) figures[column] = median(sample);
  for (const char* count : {"barriers", "tasks", "wakings", "unmappings"})
    figures[count] = std::round(figures[count].get<double>());
  // It comes from other runs, whose noise may be more than the lines cost.
  figures["speedup_high"] = std::max(figures["speedup_high"], figures["speedup"]);
  return figures;
}

}  // namespace

void simulate_variant(const Nfa& nfa, const CellRequest& request, Options options, Json& fields) {
  // The governor would go by the virtual clock.
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  const double timeout = std::exchange(options.limits.timeout_seconds, 0);
  WholeCall base(nfa, request, {.variant = kBaseVariant, .threads = 1, .limits = options.limits});
  WholeCall call(nfa, request, options);
  std::optional<Json> expected;
  const auto run = [&](WholeCall& own, const SimulatedMachine& machine) {
    app::Watchdog::allow_seconds(timeout);
    const Subject subject = own.subject();
    subject.prepare();
    const SimulatedRun result = simulate(machine, subject.run);
    Json made = own.fields();
    made = {made["fingerprint"], made["answer"]};
    if (expected.value_or(made) != made)
      throw WrongResult("the simulated threads gave another result than sequential");
    expected = made;
    subject.prepare();  // so that no run has another's result beside it
    return result;
  };

  const SimulatedMachine machine{.cores = request.threads,
                                 .line_seconds = request.assumptions.core_to_core_ns / 1e9,
                                 .bytes_per_second = request.assumptions.bytes_per_second,
                                 .system = kUsualSystemCosts};
  std::vector<Round> rounds;
  const double start = detail::now();
  run(base, {});
  for (int round = 1; round <= request.simulated_rounds; ++round) {
    const SimulatedRun waiting = run(call, {request.threads});
    rounds.push_back({run(base, {}), waiting, run(call, machine)});
    fields["rounds"] = round;
    if (request.budget_seconds != 0 &&
        (detail::now() - start) / round * (round + 1) > request.budget_seconds)
      break;
  }
  app::Watchdog::allow_seconds(0);
  fields.update(figures_of(rounds));
}

}  // namespace powerset::bench
