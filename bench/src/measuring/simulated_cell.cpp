#include "measuring/simulated_cell.hpp"

#include "measuring/foreign_code.hpp"
#include "measuring/whole_call.hpp"
#include "simulating/simulator.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {

void simulate_variant(const Nfa& nfa, const CellRequest& request, Json& fields) {
  Options options = request.source_options().run;
  // The governor would go by the virtual clock.
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  const double timeout = std::exchange(options.limits.timeout_seconds, 0);
  WholeCall base(nfa, request, {.variant = kBaseVariant, .limits = options.limits});
  WholeCall call(nfa, request, options);
  std::string fingerprint;
  // Its result is freed at once, so that no run has another's memory beside it.
  const auto fingerprint_after = [&](WholeCall& chosen, const auto& wrapper) {
    const Subject subject = chosen.subject();
    app::Watchdog::allow_seconds(timeout);
    subject.prepare();
    wrapper(subject.run);
    std::string own = chosen.fields()["fingerprint"];
    subject.prepare();
    return own;
  };
  const auto time_base = [&] {
    double seconds = 0;
    fingerprint = fingerprint_after(base, [&](const auto& run) {
      const double start = detail::now();
      run();
      seconds = detail::now() - start;
    });
    return seconds;
  };
  const auto run_on = [&](const SimulatedMachine& machine) {
    SimulatedRun result;
    if (fingerprint_after(call, [&](const auto& run) { result = simulate(machine, run); }) !=
        fingerprint)
      throw WrongResult("the simulated threads gave another fingerprint than sequential");
    return result;
  };

  std::map<std::string, Sample> figures;
  const Assumptions& assumed = request.assumptions;
  const double start = detail::now();
  if (request.warming != Warming::kCold) time_base();
  for (int round = 0; round < request.simulated_rounds; ++round) {
    if (round > 0 && request.budget_seconds != 0 &&
        (detail::now() - start) / round * (round + 1) > request.budget_seconds)
      break;
    const double plain = time_base();
    const SimulatedRun waiting = run_on({request.threads});
    const SimulatedRun paying =
        run_on({request.threads, assumed.core_to_core_ns / 1e9, assumed.bytes_per_second});
    const double tasks = std::max(1.0, static_cast<double>(paying.tasks));
    for (const auto& [name, value] : std::initializer_list<std::pair<const char*, double>>{
             {"speedup", plain / paying.seconds},
             {"speedup_low", plain / paying.capped_seconds},
             {"speedup_high", plain / waiting.seconds},
             {"serial_share", std::min(1.0, paying.serial_seconds / paying.work_seconds)},
             {"barriers", static_cast<double>(paying.barriers)},
             {"tasks", static_cast<double>(paying.tasks)},
             {"remote_lines_per_task", static_cast<double>(paying.remote_lines) / tasks},
             {"data_lines_per_task", paying.remote_data_lines / tasks},
             {"work_over_sequential", paying.work_seconds / plain}})
      figures[name].push_back(value);
    fields["rounds"] = round + 1;
  }
  app::Watchdog::allow_seconds(0);
  for (const auto& [name, values] : figures) fields[name] = median(values);
  // They come from different runs, whose noise may be more than the lines cost.
  fields["speedup_high"] = std::max(fields["speedup_high"], fields["speedup"]);
}

}  // namespace powerset::bench
