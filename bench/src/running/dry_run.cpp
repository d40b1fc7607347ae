#include "running/dry_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "results/tables.hpp"
#include "running/estimates.hpp"
#include "running/simulated_sweep.hpp"
#include "system/governor.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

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
