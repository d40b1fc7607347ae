#include "running/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <thread>

#include "app/subprocess.hpp"
#include "experiment/curves.hpp"
#include "measuring/core_latency.hpp"
#include "results/machine.hpp"
#include "results/own_files.hpp"
#include "running/cell_process.hpp"
#include "running/cells.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

class Runner {
 public:
  Runner(const Experiment& experiment, Json machine, ResultsFolder& folder,
         const Listener& listener)
      : experiment_(experiment),
        machine_(std::move(machine)),
        folder_(folder),
        listener_(listener),
        cells_(cells_of(experiment)) {
    std::map<std::tuple<std::string, std::string, std::string>, Cell*> by_name;
    for (Cell& cell : cells_)
      by_name[{cell.request.workload.name, cell.request.variant,
               std::to_string(cell.request.threads)}] = &cell;
    for (const auto* runs : {&folder.runs(), &folder.ceiling_runs()}) {
      for (const Record& run : *runs) {
        const auto found = by_name.find(
            {run.text("workload"), run.text("variant"), run.text("threads_requested")});
        if (found == by_name.end()) continue;
        note_effort(*found->second, run);
        count(*found->second, run);
      }
    }
  }

  void run() {
    sample_core_latency();
    warn_before();
    const ForeignLoad load;
    const double start = detail::now();
    try {
      const auto wanted = static_cast<std::size_t>(experiment_.repetitions);
      for (int round = 1; round <= experiment_.warmups; ++round) {
        run_round(true, "warm-up", [&](const Cell& cell) { return cell.seconds.size() < wanted; });
      }
      for (std::size_t round = 1; round <= wanted; ++round) {
        run_round(false, fmt::format("repetition {} of {}", round, wanted),
                  [&](const Cell& cell) { return cell.seconds.size() < round; });
      }
      const double deadline = start + experiment_.budget_seconds;
      while (run_round(false, "for precision", [&](const Cell& cell) {
        return !is_precise(cell) && detail::now() < deadline;
      }))
        continue;
    } catch (const app::Interrupted&) {
      folder_.write_summary();
      throw;
    }
    folder_.write_summary();
    if (detail::now() - start > 1) warn_if_busy(load);
    warn_after();
  }

 private:
  [[nodiscard]] bool is_precise(const Cell& cell) const {
    constexpr std::size_t kMostRepetitions = 1000;
    if (experiment_.precision == 0 || cell.seconds.size() >= kMostRepetitions) return true;
    return cell.reaches_precision(experiment_.precision);
  }

  // A hypervisor may move the cores in the course of a sweep, so this is measured again now and
  // then.
  void sample_core_latency() {
    constexpr double kSecondsBetweenSamples = 5;
    if (detail::now() < next_latency_sample_) return;
    next_latency_sample_ = detail::now() + kSecondsBetweenSamples;
    for (const double sample : core_to_core_nanoseconds()) latencies_.push_back(std::round(sample));
    machine_["core_to_core_ns"] = latencies_.empty() ? Json() : Json(median(latencies_));
    machine_["core_to_core_range_ns"] =
        latencies_.empty() ? Json()
                           : Json{std::ranges::min(latencies_), std::ranges::max(latencies_)};
    folder_.write_machine(machine_);
  }

  // The first round is in the order given. After it each workload's cells are shuffled, since a
  // process inherits the physical pages, good or bad, of the one before it.
  std::vector<Cell*> order_of_round(bool warmup) {
    std::vector<Cell*> order;
    order.reserve(cells_.size());
    for (Cell& cell : cells_) order.push_back(&cell);
    if (warmup || rounds_++ == 0) return order;
    std::mt19937_64 random(rounds_);
    for (auto begin = order.begin(), end = begin; begin != order.end(); begin = end) {
      while (end != order.end() && (*end)->request.workload.name == (*begin)->request.workload.name)
        ++end;
      std::shuffle(begin, end, random);
    }
    return order;
  }

  // Says whether any cell was due.
  template <class IsDue>
  bool run_round(bool warmup, const std::string& stage, IsDue is_due) {
    const auto order = order_of_round(warmup);
    bool any = false;
    for (std::size_t step = 0; step < order.size(); ++step) {
      Cell& cell = *order[step];
      if (cell.failed || !is_due(cell)) continue;
      if (!cell.seconds.empty() && !cell.is_within(experiment_.cell_budget_seconds)) continue;
      any = true;
      sample_core_latency();
      listener_.progress(
          fmt::format("{}, cell {} of {}: {}", stage, step + 1, cells_.size(), cell.label()));
      measure(cell, warmup);
    }
    return any;
  }

  void measure(Cell& cell, bool warmup) {
    CellRequest request = cell.request;
    request.warming = warming_[request.workload.name];
    request.turn = cell.seconds.size();
    if (warmup && experiment_.traces && !cell.is_ceiling() && cell.warmups++ == 0) {
      request.trace_path =
          absolute(folder_.path()) /
          trace_file_name(&cell - cells_.data() + 1, request.variant, request.threads);
    }
    auto [run, layers] = run_cell_process(request, listener_.interrupted);
    check(request, run);
    note_effort(cell, run);
    const std::string status = run.text("status");
    if (status != "ok") {
      const bool is_error = status == "mismatch" || status == "crash";
      (is_error ? listener_.error : listener_.warning)(
          fmt::format("{}: {}: {}", status == "mismatch" ? "MISMATCH" : status, cell.label(),
                      run.text("note")));
    } else if (warmup &&
               (cell.is_within(experiment_.cell_budget_seconds) || !request.trace_path.empty())) {
      return;  // but a cell that can afford only one run keeps it
    }
    if (run.number("threads") != request.threads) {
      warn(fmt::format(
          "OpenMP gave {} threads where {} were asked for; the rows record what it gave",
          run.text("threads"), request.threads));
    }
    if (run.text("oversubscribed") == "1" && request.threads <= detail::usable_cores()) {
      warn(
          fmt::format("thread placement left cells of {} threads only {} of the cores; they are "
                      "marked as oversubscribed",
                      run.text("threads"), run.text("cores")));
    }
    run.set("repetition", std::to_string(cell.seconds.size() + 1));
    folder_.add_run(run);
    if (cell.seconds.empty() && status == "ok" && !cell.is_ceiling() &&
        variant_of(request.variant).by_layers)
      folder_.add_layers(layers);
    count(cell, run);
    // So that a killed sweep can be plotted too, without the summary becoming most of the work.
    if (const double time = detail::now(); time > next_summary_) {
      folder_.write_summary();
      next_summary_ = time + 50 * (detail::now() - time);
    }
  }

  void note_effort(Cell& cell, const Record& run) {
    cell.spend(run);
    Warming& warming = warming_[cell.request.workload.name];
    if (const auto warm = run.number("warm"); warm && warming == Warming::kByOwnTime)
      warming = *warm != 0 ? Warming::kWarm : Warming::kCold;
  }

  void count(Cell& cell, const Record& run) {
    cell.failed = cell.failed || run.text("status") != "ok";
    if (run.text("status") != "ok") return;
    cell.seconds.push_back(run.number("seconds").value_or(0));
    if (!is_peer(cell.request.variant) && !cell.is_ceiling())
      witnesses_.try_emplace(cell.request.workload.name, run);
  }

  // A peer's helper has checked its own result, whose states may rightly differ from ours.
  void check(const CellRequest& request, Record& run) {
    if (run.text("status") != "ok" || is_peer(request.variant) ||
        request.variant == kIndependentRuns)
      return;
    const Workload& workload = request.workload;
    const Record& witness = witnesses_.try_emplace(workload.name, run).first->second;
    const auto differs = [&](std::string_view column) {
      return !run.text(column).empty() && !witness.text(column).empty() &&
             run.text(column) != witness.text(column);
    };
    if (differs("fingerprint") || differs("dfa_states") || differs("dfa_transitions")) {
      run.set("note",
              fmt::format("fingerprint {} with {} states, but {} gave {} with {}",
                          run.text("fingerprint"), run.text("dfa_states"), witness.text("variant"),
                          witness.text("fingerprint"), witness.text("dfa_states")));
    } else if (differs("answer") || differs("word_length")) {
      run.set("note",
              fmt::format("the answer {} with a word of length {}, but {} gave {} with {}",
                          run.text("answer"), run.text("word_length"), witness.text("variant"),
                          witness.text("answer"), witness.text("word_length")));
    } else if (!workload.expected_answer.empty() &&
               run.text("answer") != workload.expected_answer) {
      run.set("note", fmt::format("the answer {}, but the suite expects {}", run.text("answer"),
                                  workload.expected_answer));
    } else if (workload.expected_states != 0 &&
               run.text("dfa_states") != std::to_string(workload.expected_states)) {
      run.set("note", fmt::format("{} states, but the suite expects {}", run.text("dfa_states"),
                                  workload.expected_states));
    } else {
      return;
    }
    run.set("status", "mismatch");
  }

  void warn(const std::string& message) {
    Json& warnings = machine_["warnings"];
    if (std::find(warnings.begin(), warnings.end(), message) != warnings.end()) return;
    listener_.warning(message);
    warnings.push_back(message);
    folder_.write_machine(machine_);
  }

  void warn_if_busy(const ForeignLoad& load) {
    if (const double cores = load.cores(); cores > 0.4) {
      warn(fmt::format("the machine is busy: other work took {:.1f} cores, which distorts timings",
                       cores));
    }
  }

  void warn_before() {
    if (!is_optimized_build())
      warn("this is a debug or sanitizer build; its timings say nothing about a Release build");
    const int cores = detail::usable_cores();
    if (std::ranges::any_of(cells_,
                            [&](const Cell& cell) { return cell.request.threads > cores; })) {
      warn(fmt::format("cells with more than the {} usable cores are oversubscribed, and marked so",
                       cores));
    }
    const ForeignLoad load;
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
    warn_if_busy(load);
  }

  void warn_after() {
    constexpr double kSmallestScalable = 0.01;
    const bool scales =
        std::ranges::any_of(cells_, [](const Cell& cell) { return cell.request.threads > 1; });
    std::map<std::string, double> small;
    std::size_t imprecise = 0;
    for (const Cell& cell : cells_) {
      if (cell.failed || cell.seconds.empty()) continue;
      if (cell.seconds.size() < 6) {
        warn(cell.is_within(experiment_.cell_budget_seconds)
                 ? "too few repetitions for a 95% confidence interval of a median: it needs 6"
                 : fmt::format("the cell budget of {} s left {} too few repetitions for an "
                               "interval in some cells",
                               experiment_.cell_budget_seconds, cell.request.variant));
      }
      imprecise +=
          experiment_.precision > 0 && !cell.reaches_precision(experiment_.precision) ? 1 : 0;
      if (scales && cell.request.variant == kBaseVariant &&
          median(cell.seconds) < kSmallestScalable) {
        small.try_emplace(cell.request.workload.series, median(cell.seconds));
      }
    }
    for (const auto& [series, seconds] : small) {
      warn(fmt::format("{} is too small to scale: sequential takes {:.2g} ms", series,
                       1000 * seconds));
    }
    if (imprecise != 0) {
      warn(fmt::format(
          "the budget of {} s ended before {} of the cells reached a precision of {:g}%",
          experiment_.budget_seconds, imprecise, 100 * experiment_.precision));
    }
  }

  const Experiment& experiment_;
  Json machine_;
  ResultsFolder& folder_;
  const Listener& listener_;
  std::vector<Cell> cells_;
  std::map<std::string, Record> witnesses_;  // each workload's first result
  std::map<std::string, Warming> warming_;   // of each workload
  Sample latencies_;
  double next_latency_sample_ = 0;
  std::size_t rounds_ = 0;
  double next_summary_ = 0;
};

}  // namespace

bool run_experiment(const Experiment& experiment, Json machine, ResultsFolder& folder,
                    const Listener& listener) {
  Runner(experiment, std::move(machine), folder, listener).run();
  const auto is_error = [](const Record& run) {
    return run.text("status") == "mismatch" || run.text("status") == "crash";
  };
  return std::ranges::none_of(folder.runs(), is_error) &&
         std::ranges::none_of(folder.ceiling_runs(), is_error);
}

}  // namespace powerset::bench
