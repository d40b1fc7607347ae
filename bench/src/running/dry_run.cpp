#include "running/dry_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "results/tables.hpp"
#include "running/cell_process.hpp"
#include "running/cells.hpp"
#include "running/listener.hpp"
#include "running/simulated_sweep.hpp"
#include "system/clock.hpp"
#include "system/governor.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

// Guesses the time and the memory of a cell's call, from trials that take a few seconds in all.

struct Estimate {
  double seconds = 0;
  double load_seconds = 0;
  double bytes = 0;
  bool is_lower_bound = false;
  std::string basis{};  // where it comes from, in a few words
};

constexpr double kSecondsOfAllTrials = 12;

class Estimator {
 public:
  Estimator(const std::vector<Cell>& cells, const Listener& listener)
      : cells_(cells), listener_(listener), cores_(detail::usable_cores()) {
    for (const Cell& cell : cells) {
      if (!is_ours(cell)) continue;
      Curve& curve = curves_[{cell.base, cell.request.variant}];
      if (curve.narrowest == nullptr || cell.request.threads < curve.narrowest->request.threads)
        curve.narrowest = &cell;
      if (curve.widest == nullptr || width(cell) > width(*curve.widest)) curve.widest = &cell;
    }
  }

  // Each workload's base is tried in any case, since all else can be guessed from it.
  void run_trials() {
    const double deadline = detail::now() + kSecondsOfAllTrials;
    const auto bases = static_cast<double>(std::ranges::count_if(cells_, &Cell::is_base));
    for (const Cell& cell : cells_) {
      if (cell.is_base()) try_cell(cell, std::clamp(kSecondsOfAllTrials / 2 / bases, 0.15, 2.0));
    }
    const double each =
        std::clamp(kSecondsOfAllTrials / 4 / static_cast<double>(curves_.size()), 0.15, 0.5);
    for (const auto end : {&Curve::widest, &Curve::narrowest}) {
      for (const auto& [name, curve] : curves_) {
        if (!tried_.contains(curve.*end) && detail::now() < deadline) try_cell(*(curve.*end), each);
      }
    }
  }

  [[nodiscard]] std::optional<Estimate> of(const Cell& cell) const {
    if (const auto own = tried_.find(&cell); own != tried_.end()) return own->second;
    if (cell.request.is_guest() || is_peer(cell.request.variant)) return std::nullopt;
    Estimate estimate = tried_.at(&cells_[cell.base]);
    estimate.basis = "as sequential";
    if (cell.request.is_ceiling()) estimate.bytes *= cell.request.threads;
    if (!is_ours(cell)) return estimate;
    const Curve& curve = curves_.at({cell.base, cell.request.variant});
    if (!tried_.contains(curve.widest)) return estimate;
    const double narrow_seconds =
        tried_.contains(curve.narrowest) ? tried_.at(curve.narrowest).seconds : estimate.seconds;
    estimate = tried_.at(curve.widest);
    estimate.basis = "interpolated";
    // By Amdahl's law, the time is linear in the inverse of the threads.
    const double whole_way = 1 / width(*curve.narrowest) - 1 / width(*curve.widest);
    if (whole_way > 0)
      estimate.seconds += (narrow_seconds - estimate.seconds) *
                          (1 / width(cell) - 1 / width(*curve.widest)) / whole_way;
    return estimate;
  }

 private:
  struct Curve {
    const Cell* narrowest = nullptr;
    const Cell* widest = nullptr;
  };

  static bool is_ours(const Cell& cell) {
    return !cell.request.is_guest() && !cell.request.needs_helper() && !cell.request.is_ceiling();
  }
  [[nodiscard]] double width(const Cell& cell) const {
    return std::min(cell.request.threads, cores_);
  }

  void try_cell(const Cell& cell, double seconds) {
    listener_.progress("trying " + cell.label());
    CellRequest request = cell.request;
    const Workload& workload = cell.request.workload;
    if (!workload.miniature.empty()) request.workload.source = workload.miniature;
    request.trial_seconds = seconds;
    request.conditions.timeout_seconds = std::max(request.conditions.timeout_seconds, seconds);
    const Record run = run_cell_process(request, listener_.interrupted).run;

    const bool has_finished = run.text("status") == "ok";
    const double reached = run.number("dfa_states").value_or(0);
    double& states = states_.try_emplace(cell.base, workload.expected_states).first->second;
    if (has_finished) states = reached;
    const bool is_part =
        !has_finished && request.conditions.task == "determinize" && reached > 0 && states > 0;
    const double factor =
        workload.miniature_factor * (is_part ? std::max(1.0, states / reached) : 1);
    const double input = run.number("input_bytes").value_or(0);
    Estimate estimate{
        run.number("seconds").value_or(run.text("status") == "timeout" ? seconds : 0) * factor,
        run.number("load_seconds").value_or(0),
        input + (run.number("peak_rss_bytes").value_or(input) - input) * factor,
        !has_finished && !is_part, factor > 1 ? "extrapolated" : "tried"};
    if (!has_finished && run.text("status") != "timeout")
      estimate.basis = "the trial failed: " + run.text("note");
    tried_.emplace(&cell, estimate);
  }

  const std::vector<Cell>& cells_;
  const Listener& listener_;
  int cores_;
  std::map<std::pair<std::size_t, std::string>, Curve> curves_;
  std::map<const Cell*, Estimate> tried_;
  std::map<std::size_t, double> states_;  // of each workload's trials; 0 while unknown
};

// One for each cell. Only the library's variants are tried, so a peer or a plugin has none.
std::vector<std::optional<Estimate>> estimate_cells(const std::vector<Cell>& cells,
                                                    const Listener& listener) {
  Estimator estimator(cells, listener);
  estimator.run_trials();
  std::vector<std::optional<Estimate>> estimates;
  estimates.reserve(cells.size());
  for (const Cell& cell : cells) estimates.push_back(estimator.of(cell));
  return estimates;
}

class SweepCost {
 public:
  explicit SweepCost(const Experiment& experiment)
      : experiment_(experiment),
        memory_limit_(static_cast<double>(
            detail::Governor(
                {.limits = {.max_memory_bytes = experiment.conditions.max_memory_bytes}})
                .max_memory_bytes())) {}

  // The columns from `runs` on.
  std::vector<std::string> add(const Cell& cell, const std::optional<Estimate>& estimate,
                               double base_seconds) {
    double runs = cell.runs_left(experiment_, 0);
    if (runs == 0) return {"0", "-", "-", "-", "done"};
    if (!estimate) {
      ++untried_;
      return {fmt::format("{}", runs), "?", "?", "?", "not tried"};
    }
    const Conditions& conditions = experiment_.conditions;
    double spent = estimate->seconds;
    if (base_seconds < std::max(conditions.min_time, conditions.warm_below))
      spent += std::max(spent, conditions.min_time);
    runs = cell.runs_left(experiment_, spent);
    std::string remark = estimate->basis;
    if (estimate->bytes > memory_limit_) remark += "; over the memory limit";
    if (conditions.timeout_seconds > 0 && estimate->seconds > conditions.timeout_seconds) {
      remark += "; over the time limit";
      runs = 1;
      spent = conditions.timeout_seconds;
    }
    constexpr double kSecondsToStartProcess = 0.02;
    const double seconds = runs * (spent + estimate->load_seconds + kSecondsToStartProcess);
    seconds_ += seconds;
    bytes_ = std::max(bytes_, std::min(estimate->bytes, memory_limit_));
    is_lower_bound_ = is_lower_bound_ || estimate->is_lower_bound;
    const std::string sign = estimate->is_lower_bound ? "> " : "";
    return {fmt::format("{}", runs), sign + shown_duration(estimate->seconds),
            sign + shown_bytes(estimate->bytes), sign + shown_duration(seconds), remark};
  }

  [[nodiscard]] std::string total(std::size_t cells) const {
    std::string text =
        fmt::format("\n{} cells. Estimated time: {} {}. Estimated memory: {} {}.\n", cells,
                    is_lower_bound_ ? "at least" : "about", shown_duration(seconds_),
                    is_lower_bound_ ? "at least" : "about", shown_bytes(bytes_));
    if (experiment_.conditions.task == "command") text += "That leaves out the time for writing.\n";
    if (untried_ != 0)
      text += fmt::format(
          "That leaves out {} cells of peers and plugins, which a dry run does not start.\n",
          untried_);
    if (experiment_.precision > 0 && experiment_.budget_seconds > seconds_)
      text += fmt::format("The precision may take the rest of its budget of {}.\n",
                          shown_duration(experiment_.budget_seconds));
    return text;
  }

 private:
  static std::string shown_bytes(double bytes) {
    return detail::format_bytes(static_cast<std::uint64_t>(bytes));
  }

  const Experiment& experiment_;
  double memory_limit_;
  double seconds_ = 0;
  double bytes_ = 0;
  bool is_lower_bound_ = false;
  std::size_t untried_ = 0;
};

}  // namespace

std::string describe_sweep(const Experiment& experiment, const std::vector<Record>& finished,
                           const Listener& listener) {
  std::vector<Cell> cells = cells_of(experiment);
  for_each_run_of(cells, finished, [](Cell& cell, const Record& run) {
    cell.spend(run);
    cell.count(run);
  });
  const auto estimates = estimate_cells(cells, listener);
  SweepCost cost(experiment);
  TextRows rows{{"workload", "variant", "threads", "runs", "a call", "memory", "in all", ""}};
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const Cell& cell = cells[index];
    auto& row = rows.emplace_back(
        cost.add(cell, estimates[index], estimates[cell.base].value_or(Estimate()).seconds));
    row.insert(row.begin(), {cell.request.workload.name, cell.request.variant,
                             std::to_string(cell.request.threads)});
  }
  std::string text = aligned_table(rows) + cost.total(cells.size());
  if (const auto simulated = simulated_cells(experiment); !simulated.empty()) {
    text += fmt::format(
        "That leaves out {} simulated cells, each of which takes about as long as {} calls on one "
        "thread.\n",
        simulated.size(), 1 + 4 * simulated[0].simulated_rounds);
  }
  for (const std::string& pin : pins_of(experiment)) {
    if (lists_places(pin))
      text += fmt::format("--pin {} takes the hardware threads in the order {}.\n", pin,
                          fmt::join(Topology::get().order(fill_of(pin)), " "));
  }
  return text;
}

}  // namespace powerset::bench
