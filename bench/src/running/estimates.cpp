#include "running/estimates.hpp"

#include "running/cell_process.hpp"
#include "system/clock.hpp"
#include "system/resources.hpp"

namespace powerset::bench {
namespace {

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

}  // namespace

std::vector<std::optional<Estimate>> estimate_cells(const std::vector<Cell>& cells,
                                                    const Listener& listener) {
  Estimator estimator(cells, listener);
  estimator.run_trials();
  std::vector<std::optional<Estimate>> estimates;
  estimates.reserve(cells.size());
  for (const Cell& cell : cells) estimates.push_back(estimator.of(cell));
  return estimates;
}

}  // namespace powerset::bench
