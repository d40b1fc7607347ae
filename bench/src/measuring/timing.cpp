#include "measuring/timing.hpp"

#include <benchmark/benchmark.h>

#include <cmath>
#include <iostream>

#include "system/clock.hpp"
#include "system/resources.hpp"
#include "system/switches.hpp"

namespace powerset::bench {
namespace {

class RunCatcher final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    const auto iterations = static_cast<double>(runs[0].iterations);
    fields = {{"seconds", runs[0].real_accumulated_time / iterations},
              {"cpu_seconds", runs[0].cpu_accumulated_time / iterations},
              {"iterations", runs[0].iterations}};
  }

  Json fields;
};

Json time_iterations(const Subject& subject, std::int64_t iterations) {
  std::exception_ptr failure;
  const auto body = [&](benchmark::State& state) {
    try {
      for ([[maybe_unused]] const auto iteration : state) {
        state.PauseTiming();
        subject.prepare();
        state.ResumeTiming();
        // Pausing reads the process's CPU time, which takes longer than a tiny call does.
        const double start = detail::now();
        subject.run();
        state.SetIterationTime(detail::now() - start);
      }
    } catch (...) {
      failure = std::current_exception();
      state.SkipWithError("failed");
    }
  };
  benchmark::ClearRegisteredBenchmarks();
  benchmark::RegisterBenchmark("cell", body)
      ->Iterations(iterations)
      ->Repetitions(1)
      ->UseManualTime()
      ->MeasureProcessCPUTime();
  RunCatcher catcher;
  benchmark::RunSpecifiedBenchmarks(&catcher, "cell");
  if (failure) std::rethrow_exception(failure);
  return catcher.fields;
}

}  // namespace

Json time_repetition(const Subject& subject, const CellRequest& request) {
  const Conditions& conditions = request.conditions;
  constexpr double kMostIterations = 20'000;
  // The peak then covers the input as the subject holds it, and the run: not how it was loaded.
  Subject cold = subject;
  cold.prepare = [&] {
    subject.prepare();
    detail::reset_peak_resident_bytes();
  };
  Json fields = time_iterations(cold, 1);
  const std::uint64_t peak = detail::peak_resident_bytes();
  const double first = subject.agree(fields["seconds"]);
  const bool warms = request.warming == Warming::kByOwnTime
                         ? first < std::max(conditions.min_time, conditions.warm_below)
                         : request.warming == Warming::kWarm;
  if (warms) {
    subject.forget_runs();
    fields = time_iterations(
        subject,
        std::llround(std::clamp(std::ceil(conditions.min_time / first), 1.0, kMostIterations)));
  }
  fields.update({{"peak_rss_bytes", peak}, {"warm", warms ? 1 : 0}});
  return fields;
}

Json with_status(const std::function<void(Json&)>& measure) {
  Json fields = {{"status", "ok"}};
  try {
    measure(fields);
  } catch (const TimeoutError& error) {
    fields.update({{"status", "timeout"}, {"note", error.what()}});
  } catch (const LimitError& error) {
    fields.update({{"status", "limit"}, {"note", error.what()}});
  } catch (const detail::SwitchError& error) {
    fields.update({{"status", "limit"}, {"note", error.what()}});
  } catch (const std::bad_alloc&) {
    fields.update({{"status", "limit"}, {"note", "the system's memory limit was reached"}});
  } catch (const std::exception& error) {
    fields.update({{"status", "crash"}, {"note", error.what()}});
  }
  return fields;
}

void print_fields(const Json& fields) { std::cout << app::to_text(fields) << '\n' << std::flush; }

}  // namespace powerset::bench
