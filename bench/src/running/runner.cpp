#include "running/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "app/subprocess.hpp"
#include "experiment/curves.hpp"
#include "measuring/core_latency.hpp"
#include "results/own_files.hpp"
#include "results/tables.hpp"
#include "running/answers.hpp"
#include "running/caveats.hpp"
#include "running/cell_process.hpp"
#include "running/disturbance.hpp"
#include "running/simulated_sweep.hpp"
#include "statistics/summary.hpp"
#include "system/clock.hpp"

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
        cells_(cells_of(experiment)),
        caveats_(machine_, folder, listener) {
    for (const auto* runs : {&folder.runs(), &folder.ceiling_runs()}) {
      for (const Record& run : *runs) round_ = std::max(round_, round_of(run));
      for_each_run_of(cells_, *runs, [&](Cell& cell, const Record& run) {
        note_effort(cell, run);
        cell.count(run);
        answers_.remember(cell.request, run);
      });
    }
  }

  void run() {
    sample_core_latency();
    caveats_.before_sweep(cells_);
    const ForeignLoad load;
    const double start = detail::now();
    deadline_ = start + experiment_.budget_seconds;
    try {
      run_wanted_rounds();
      if (experiment_.precision > 0) run_until_precise();
    } catch (const app::Interrupted&) {
      folder_.write_summary();
      throw;
    }
    folder_.write_summary();
    if (detail::now() - start > 1) caveats_.warn_if_busy(load);
    caveats_.after_sweep(cells_, experiment_);
    run_simulations(experiment_, machine_, folder_, listener_);
  }

 private:
  using IsDue = std::function<bool(const Cell&)>;

  void run_wanted_rounds() {
    const auto wanted = static_cast<std::size_t>(experiment_.repetitions);
    const auto lacking = [&](std::size_t runs) -> IsDue {
      return [this, runs](const Cell& cell) { return cell.lacks(runs, experiment_); };
    };
    for (int round = 1; round <= experiment_.warmups; ++round)
      run_round(true, "warm-up", lacking(wanted));
    for (std::size_t round = 1; round <= wanted; ++round)
      run_round(false, fmt::format("repetition {} of {}", round, wanted), lacking(round));
    while (run_round(false, "for disturbed repetitions", lacking(wanted))) continue;
  }

  // In case the budget does not last, the speedups come before the medians, the variants in their
  // order, and each variant's most threads first.
  void run_until_precise() {
    const auto has_loose_speedup = [&](const Cell& cell) {
      return !cell.has_precise_speedup(cells_[cell.base], experiment_.precision);
    };
    for (const std::string& variant : experiment_.variants) {
      for (const int fewest : {std::ranges::max(experiment_.threads), 1}) {
        run_while_uncertain([&](const Cell& cell) {
          return plain_name(cell.request.variant) == plain_name(variant) &&
                 cell.request.threads >= fewest && has_loose_speedup(cell);
        });
      }
    }
    run_while_uncertain(has_loose_speedup);
    run_while_uncertain([&](const Cell& cell) {
      return has_loose_speedup(cell) || !cell.has_precise_median(experiment_.precision);
    });
  }

  void run_while_uncertain(const IsDue& is_uncertain) {
    constexpr std::size_t kMostRepetitions = 1000;
    std::vector<bool> is_chosen;
    const IsDue is_due = [&](const Cell& cell) {
      return is_chosen[index_of(cell)] && detail::now() < deadline_;
    };
    do {
      is_chosen.assign(cells_.size(), false);
      for (const Cell& cell : cells_) {
        // A run sharpens a speedup only if its round has one of the base too.
        if (cell.may_run(experiment_) && cell.all.size() < kMostRepetitions && is_uncertain(cell))
          is_chosen[index_of(cell)] = is_chosen[cell.base] = true;
      }
    } while (run_round(false, "for precision", is_due));
  }

  [[nodiscard]] std::size_t index_of(const Cell& cell) const { return &cell - cells_.data(); }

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
    if (warmup || round_ == 0) return order;
    std::mt19937_64 random(round_);
    for (auto begin = order.begin(), end = begin; begin != order.end(); begin = end) {
      while (end != order.end() && (*end)->base == (*begin)->base) ++end;
      std::shuffle(begin, end, random);
    }
    return order;
  }

  // Says whether any cell was due.
  bool run_round(bool warmup, const std::string& stage, const IsDue& is_due) {
    // A run that takes a disturbed one's place comes at once, so that it still has its partners.
    constexpr int kMostTries = 3;
    const auto order = order_of_round(warmup);
    const std::size_t rows_before = rows();
    bool any = false;
    for (std::size_t step = 0; step < order.size(); ++step) {
      Cell& cell = *order[step];
      for (int tries = 0; tries < kMostTries && cell.may_run(experiment_) && is_due(cell);
           ++tries) {
        any = true;
        sample_core_latency();
        listener_.progress(fmt::format("{}, cell {} of {}{}: {}", stage, step + 1, cells_.size(),
                                       time_left(), cell.label()));
        if (!measure(cell, warmup) || !experiment_.reruns) break;
      }
    }
    if (rows() != rows_before) ++round_;
    return any;
  }

  [[nodiscard]] std::size_t rows() const {
    return folder_.runs().size() + folder_.ceiling_runs().size();
  }

  // A cell that has not run yet is taken to be like those that have.
  const std::string& time_left() {
    if (detail::now() < next_estimate_) return time_left_;
    Sample known;
    double seconds = 0;
    double unknown_runs = 0;
    for (const Cell& cell : cells_) {
      if (cell.last_process_seconds != 0) known.push_back(cell.last_process_seconds);
      const double runs = cell.runs_left(experiment_, cell.last_spent_seconds);
      seconds += runs * cell.last_process_seconds;
      unknown_runs += cell.last_process_seconds == 0 ? runs : 0;
    }
    if (known.empty()) return time_left_;
    seconds += unknown_runs * median(known);
    const double of_budget = experiment_.precision > 0 ? deadline_ - detail::now() : 0;
    next_estimate_ = detail::now() + 0.5;
    return time_left_ = fmt::format(", {} {} left", of_budget > seconds ? "at most" : "about",
                                    shown_duration(std::max(seconds, of_budget)));
  }

  // Says whether the run was kept as a disturbed one.
  bool measure(Cell& cell, bool warmup) {
    CellRequest request = cell.request;
    request.warming = warming_[request.workload.name];
    request.turn = round_;
    request.budget_seconds = cell.budget(experiment_);
    if (warmup && cell.warmups++ == 0 && experiment_.traces && !request.is_ceiling()) {
      request.trace_path = absolute(folder_.path()) /
                           trace_file_name(index_of(cell) + 1, request.variant, request.threads);
    }
    const double start = detail::now();
    auto [run, layers] = run_cell_process(request, listener_.interrupted);
    cell.last_process_seconds = detail::now() - start;
    answers_.check(request, run);
    const std::string status = run.text("status");
    const std::string disturbance = status == "ok" ? disturbance_of(run, cell.system_seconds) : "";
    run.set("disturbed", disturbance.empty() ? "0" : "1");
    if (run.text("note").empty()) run.set("note", disturbance);
    note_effort(cell, run);
    report_failure(run, cell.label(), listener_);
    if (status == "ok" && warmup &&
        (!cell.is_cut_short(experiment_) || !request.trace_path.empty())) {
      return false;  // but a cell that can afford only one run keeps it
    }
    caveats_.after_run(request, run);
    keep(cell, run, layers);
    return is_disturbed(run) && !warmup;
  }

  void keep(Cell& cell, Record& run, const std::vector<Record>& layers) {
    run.set("repetition", std::to_string(cell.all.size() + 1));
    run.set("round", std::to_string(round_ + 1));
    folder_.add_run(run);
    if (cell.all.empty() && run.text("status") == "ok" && !layers.empty() &&
        variant_of(cell.request.variant).by_layers)
      folder_.add_layers(layers);
    cell.count(run);
    // So that a killed sweep can be plotted too, without the summary becoming most of the work.
    if (const double time = detail::now(); time > next_summary_) {
      folder_.write_summary();
      next_summary_ = time + 50 * (detail::now() - time);
    }
  }

  void note_effort(Cell& cell, const Record& run) {
    cell.spend(run);
    Warming& warming = warming_[cell.request.workload.name];
    if (const auto warm = run.number("warm");
        warm && warming == Warming::kByOwnTime && (*warm != 0 || cell.budget(experiment_) == 0))
      warming = *warm != 0 ? Warming::kWarm : Warming::kCold;
  }

  const Experiment& experiment_;
  Json machine_;
  ResultsFolder& folder_;
  const Listener& listener_;
  std::vector<Cell> cells_;
  Caveats caveats_;
  Answers answers_;
  std::map<std::string, Warming> warming_;  // of each workload
  int round_ = 0;                           // the last one that has ended with rows
  double deadline_ = 0;
  Sample latencies_;
  double next_latency_sample_ = 0;
  double next_summary_ = 0;
  std::string time_left_;
  double next_estimate_ = 0;
};

}  // namespace

bool run_experiment(const Experiment& experiment, Json machine, ResultsFolder& folder,
                    const Listener& listener) {
  Runner(experiment, std::move(machine), folder, listener).run();
  return std::ranges::none_of(folder.runs(), is_mismatch_or_crash) &&
         std::ranges::none_of(folder.ceiling_runs(), is_mismatch_or_crash) &&
         std::ranges::none_of(folder.simulated_runs(), is_mismatch_or_crash);
}

}  // namespace powerset::bench
