#include "measuring/simulated_cell.hpp"

#include <sys/resource.h>

#include "measuring/foreign_code.hpp"
#include "measuring/whole_call.hpp"
#include "simulating/simulator.hpp"
#include "statistics/intervals.hpp"

namespace powerset::bench {
namespace {

double system_seconds_so_far() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_stime.tv_usec) / 1e6;
}

// The runs of one call on one machine.
class Series {
 public:
  // Without a machine, the call really runs. Returns the fingerprint.
  std::string add_run(WholeCall& call, const std::optional<SimulatedMachine>& machine) {
    const Subject subject = call.subject();
    subject.prepare();
    const double system_before = system_seconds_so_far();
    const double start = detail::now();
    const SimulatedRun run = machine ? simulate(*machine, subject.run)
                                     : (subject.run(), SimulatedRun{detail::now() - start});
    runs_.emplace_back(system_seconds_so_far() - system_before, run);
    std::string fingerprint = call.fields()["fingerprint"];
    subject.prepare();  // so that no run has another's result beside it
    return fingerprint;
  }

  // One slow page holds up all logical threads. So, as for a disturbed repetition, runs are left
  // out in which the system took much longer than in others.
  template <class Figure>
  [[nodiscard]] double median_of(Figure figure) const {
    const double least = std::ranges::min(runs_, {}, &Entry::first).first;
    Sample values;
    for (const auto& [system_seconds, run] : runs_) {
      if (system_seconds <= 1.3 * least + 0.01)
        values.push_back(static_cast<double>(std::invoke(figure, run)));
    }
    return median(values);
  }

 private:
  using Entry = std::pair<double, SimulatedRun>;

  std::vector<Entry> runs_;
};

Json figures_of(const Series& plain, const Series& waiting, const Series& paying) {
  const double base = plain.median_of(&SimulatedRun::seconds);
  const double speedup = base / paying.median_of(&SimulatedRun::seconds);
  const double work = paying.median_of(&SimulatedRun::work_seconds);
  const double tasks = paying.median_of(&SimulatedRun::tasks);
  return {{"speedup", speedup},
          {"speedup_low", base / paying.median_of(&SimulatedRun::capped_seconds)},
          // It comes from other runs, whose noise may be more than the lines cost.
          {"speedup_high", std::max(speedup, base / waiting.median_of(&SimulatedRun::seconds))},
          {"serial_share", std::min(1.0, paying.median_of(&SimulatedRun::serial_seconds) / work)},
          {"barriers", std::round(paying.median_of(&SimulatedRun::barriers))},
          {"tasks", std::round(tasks)},
          {"remote_lines_per_task",
           paying.median_of(&SimulatedRun::remote_lines) / std::max(1.0, tasks)},
          {"data_lines_per_task",
           paying.median_of(&SimulatedRun::remote_data_lines) / std::max(1.0, tasks)},
          {"work_over_sequential", work / base}};
}

}  // namespace

void simulate_variant(const Nfa& nfa, const CellRequest& request, Options options, Json& fields) {
  // The governor would go by the virtual clock.
  const app::Watchdog watchdog(orders_for_cell(options, fields));
  const double timeout = std::exchange(options.limits.timeout_seconds, 0);
  WholeCall base(nfa, request, {.variant = kBaseVariant, .threads = 1, .limits = options.limits});
  WholeCall call(nfa, request, options);
  const auto run = [&](Series& series, const std::optional<SimulatedMachine>& machine) {
    app::Watchdog::allow_seconds(timeout);
    return series.add_run(machine ? call : base, machine);
  };

  Series warm_up;
  Series plain;
  Series waiting;
  Series paying;
  const double start = detail::now();
  const std::string expected = run(warm_up, std::nullopt);
  const SimulatedMachine machine{request.threads, request.assumptions.core_to_core_ns / 1e9,
                                 request.assumptions.bytes_per_second};
  for (int round = 1; round <= request.simulated_rounds; ++round) {
    run(plain, std::nullopt);
    if (run(waiting, SimulatedMachine{request.threads}) != expected ||
        run(paying, machine) != expected)
      throw WrongResult("the simulated threads gave another fingerprint than sequential");
    fields["rounds"] = round;
    if (request.budget_seconds != 0 &&
        (detail::now() - start) / round * (round + 1) > request.budget_seconds)
      break;
  }
  app::Watchdog::allow_seconds(0);
  fields.update(figures_of(plain, waiting, paying));
}

}  // namespace powerset::bench
