#include "bench/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <thread>

#include "bench/cell_process.hpp"
#include "bench/intervals.hpp"
#include "bench/machine.hpp"
#include "bench/subprocess.hpp"
#include "determinize/job.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

struct Cell {
  CellRequest request;
  Sample seconds{};
  bool failed = false;
  int warmups = 0;

  [[nodiscard]] std::string label() const {
    return fmt::format("{}, {}, {} {}{}", request.workload.name, request.variant, request.threads,
                       request.variant == "mpi" ? "rank" : "thread",
                       request.threads == 1 ? "" : "s");
  }
};

std::vector<Cell> cells_of(const Experiment& experiment) {
  std::vector<Cell> cells;
  for (const Workload& workload : experiment.workloads) {
    for (const std::string& variant : experiment.variants) {
      std::vector<int> counts = variant == "mpi" ? experiment.ranks : experiment.threads;
      if (workload.only_threads != 0) counts = {workload.only_threads};
      if (variant != "mpi" && (is_peer(variant) || !detail::is_parallel_variant(variant)))
        counts = {1};
      for (const int count : counts)
        cells.push_back({{workload, experiment.conditions, variant, count}});
    }
  }
  return cells;
}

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
    for (const Record& run : folder.runs()) {
      const auto found =
          by_name.find({run.text("workload"), run.text("variant"), run.text("threads_requested")});
      if (found != by_name.end()) count(*found->second, run);
    }
  }

  void run() {
    folder_.write_machine(machine_);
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
    } catch (const Interrupted&) {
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
    return reaches_precision(cell);
  }
  [[nodiscard]] bool reaches_precision(const Cell& cell) const {
    const auto interval = median_interval(cell.seconds);
    return interval &&
           (interval->high - interval->low) / 2 <= experiment_.precision * median(cell.seconds);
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
      any = true;
      listener_.progress(
          fmt::format("{}, cell {} of {}: {}", stage, step + 1, cells_.size(), cell.label()));
      measure(cell, warmup);
    }
    return any;
  }

  void measure(Cell& cell, bool warmup) {
    CellRequest request = cell.request;
    if (warmup && experiment_.traces && cell.warmups++ == 0) {
      request.trace_path =
          absolute(folder_.path()) / fmt::format("{}-{}-{}.trace.json", &cell - cells_.data() + 1,
                                                 request.variant, request.threads);
    }
    auto [run, layers] = run_cell_process(request, listener_.interrupted);
    check(request, run);
    const std::string status = run.text("status");
    if (status != "ok") {
      const bool is_error = status == "mismatch" || status == "crash";
      (is_error ? listener_.error : listener_.warning)(
          fmt::format("{}: {}: {}", status == "mismatch" ? "MISMATCH" : status, cell.label(),
                      run.text("note")));
    } else if (warmup) {
      return;
    }
    if (run.number("threads") != request.threads) {
      warn(fmt::format(
          "OpenMP gave {} threads where {} were asked for; the rows record what it gave",
          run.text("threads"), request.threads));
    }
    run.set("repetition", std::to_string(cell.seconds.size() + 1));
    folder_.add_run(run);
    if (cell.seconds.empty() && status == "ok" && request.variant != "concurrent" &&
        request.variant != "auto")
      folder_.add_layers(layers);
    count(cell, run);
    // So that a killed sweep can be plotted too, without the summary becoming most of the work.
    if (const double time = detail::now(); time > next_summary_) {
      folder_.write_summary();
      next_summary_ = time + 50 * (detail::now() - time);
    }
  }

  void count(Cell& cell, const Record& run) {
    cell.failed = cell.failed || run.text("status") != "ok";
    if (run.text("status") != "ok") return;
    cell.seconds.push_back(run.number("seconds").value_or(0));
    if (!is_peer(cell.request.variant)) witnesses_.try_emplace(cell.request.workload.name, run);
  }

  // A peer's helper has checked its own result, whose states may rightly differ from ours.
  void check(const CellRequest& request, Record& run) {
    if (run.text("status") != "ok" || is_peer(request.variant)) return;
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
      if (cell.seconds.size() < 6)
        warn("too few repetitions for a 95% confidence interval of a median: it needs 6");
      imprecise += experiment_.precision > 0 && !reaches_precision(cell) ? 1 : 0;
      if (scales && cell.request.variant == "sequential" &&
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
  std::size_t rounds_ = 0;
  double next_summary_ = 0;
};

}  // namespace

bool run_experiment(const Experiment& experiment, Json machine, ResultsFolder& folder,
                    const Listener& listener) {
  Runner(experiment, std::move(machine), folder, listener).run();
  return std::ranges::none_of(folder.runs(), [](const Record& run) {
    return run.text("status") == "mismatch" || run.text("status") == "crash";
  });
}

}  // namespace powerset::bench
