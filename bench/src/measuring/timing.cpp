#include "measuring/timing.hpp"

#include <benchmark/benchmark.h>

#include <cmath>
#include <iostream>

#include "measuring/signs.hpp"
#include "records/columns.hpp"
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

Json time_iterations(const Subject& subject, std::int64_t iterations, Signs& signs) {
  std::exception_ptr failure;
  Json seen;
  const auto body = [&](benchmark::State& state) {
    try {
      bool is_first = true;
      double timed = 0;
      for ([[maybe_unused]] const auto iteration : state) {
        state.PauseTiming();
        if (!is_first) signs.end_call();
        subject.prepare();
        if (std::exchange(is_first, false)) signs.begin_block();
        signs.begin_call();
        state.ResumeTiming();
        // Pausing reads the process's CPU time, which takes longer than a tiny call does.
        const double start = detail::now();
        subject.run();
        const double seconds = detail::now() - start;
        state.SetIterationTime(seconds);
        timed += seconds;
      }
      signs.end_call();
      seen =
          signs.end_block(static_cast<double>(iterations), timed / static_cast<double>(iterations));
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
  catcher.fields.update(seen);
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
  Signs signs(request.threads, subject.children_starved);
  Json fields = time_iterations(cold, 1, signs);
  const std::uint64_t peak = detail::peak_resident_bytes();
  const double first = subject.agree(fields["seconds"]);
  // A call of half a second or more hardly notices that it is cold.
  const bool is_affordable =
      request.budget_seconds == 0 || 2 * first <= std::max(request.budget_seconds, 1.0);
  const bool warms =
      is_affordable && (request.warming == Warming::kByOwnTime
                            ? first < std::max(conditions.min_time, conditions.warm_below)
                            : request.warming == Warming::kWarm);
  if (warms) {
    subject.forget_runs();
    fields = time_iterations(
        subject,
        std::llround(std::clamp(std::ceil(conditions.min_time / first), 1.0, kMostIterations)),
        signs);
  }
  fields.update({{"peak_rss_bytes", peak}, {"warm", warms ? 1 : 0}, {"timed", kTimedCall}});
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
  } catch (const WrongResult& error) {
    fields.update({{"status", "mismatch"}, {"note", error.what()}});
  } catch (const std::bad_alloc&) {
    fields.update({{"status", "limit"}, {"note", "the system's memory limit was reached"}});
  } catch (const std::exception& error) {
    fields.update({{"status", "crash"}, {"note", error.what()}});
  }
  return fields;
}

std::string fields_line(const Json& fields) { return '\n' + app::to_text(fields) + '\n'; }

void print_fields(const Json& fields) { std::cout << fields_line(fields) << std::flush; }

}  // namespace powerset::bench
