#include "statistics/summary.hpp"

#include <algorithm>
#include <tuple>

#include "automata/name_index.hpp"
#include "determinize/variants/registry.hpp"
#include "records/columns.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

class Summarizer {
 public:
  Summarizer(const std::vector<CellRuns>& cells, const std::vector<CellRuns>& ceilings) {
    for (const CellRuns& cell : ceilings) {
      // As the time for each run that they finish together.
      Timings& times = independent_[{cell.key.workload, cell.key.threads}] = cell.timings();
      for (double& each : times.seconds) each /= cell.key.threads;
    }
    for (const CellRuns& cell : cells) {
      if (cell.key.threads != 1 || one_thread_.contains({cell.key.workload, cell.key.variant}))
        continue;
      one_thread_[{cell.key.workload, cell.key.variant}] = cell.timings();
      if (is_weak(cell) && cell.runs[0]->number("value") == 1)
        weak_base_[weak_key(cell)] = cell.sample();
    }
    for (const CellRuns& cell : cells) note_if_fastest(cell);
  }

  Record summarize(const CellRuns& cell) {
    Record row;
    for (const std::string_view column :
         {"workload", "variant", "threads", "oversubscribed", "series", "parameter", "value",
          "seed", "threads_requested", "timed"}) {
      row.set(column, cell.runs[0]->text(column));
    }
    if (const Sample cores = cell.sample("cores"); !cores.empty())
      row.set("cores", std::ranges::min(cores));
    const Sample seconds = cell.sample();
    row.set("runs", static_cast<double>(seconds.size()));
    row.set("status", cell.failure() != nullptr ? cell.failure()->text("status") : "ok");
    if (seconds.empty()) {
      row.set("note", cell.failure() != nullptr ? cell.failure()->text("note") : "");
      return row;
    }
    row.set("disturbed_runs", static_cast<double>(cell.disturbed()));
    row.set("median_seconds", median(seconds));
    row.set("min_seconds", std::ranges::min(seconds));
    row.set("max_seconds", std::ranges::max(seconds));
    if (const auto interval = median_interval(seconds)) {
      row.set("ci_low_seconds", interval->low);
      row.set("ci_high_seconds", interval->high);
    } else {
      row.set("note", "too few repetitions for a 95% interval of the median: it needs 6");
    }
    if (cell.disturbed() == cell.runs.size()) row.set("note", "every repetition was disturbed");
    for (const std::string_view column : kMedianColumns) {
      if (const Sample values = cell.sample(column); !values.empty())
        row.set(column, median(values));
    }
    add_scaling(cell, row);
    return row;
  }

 private:
  static bool is_weak(const CellRuns& cell) { return cell.runs[0]->text("parameter") == "threads"; }
  static std::tuple<std::string, std::string, std::string> weak_key(const CellRuns& cell) {
    return {cell.runs[0]->text("series"), cell.runs[0]->text("seed"), cell.key.variant};
  }

  void note_if_fastest(const CellRuns& cell) {
    const Timings& base = one_thread_[{cell.key.workload, detail::kBaseVariant}];
    const Timings times = cell.timings();
    if (base.empty() || times.empty()) return;
    const double speedup = ratio_of(base, times).value;
    Fastest& fastest = fastest_[{cell.key.workload, cell.key.threads}];
    if (speedup > fastest.speedup) fastest = {speedup, &cell};
  }

  // Returns the rounds that it was paired by.
  static std::size_t add_ratio(const std::string& column, const Timings& numerators,
                               const Timings& denominators, bool are_one_cell, Record& row) {
    if (numerators.empty() || denominators.empty()) return 0;
    const Ratio ratio = are_one_cell ? Ratio{1, {}, 0} : ratio_of(numerators, denominators);
    row.set(column, ratio.value);
    if (ratio.interval) {
      row.set(column + "_ci_low", ratio.interval->low);
      row.set(column + "_ci_high", ratio.interval->high);
    }
    return ratio.pairs;
  }

  void add_scaling(const CellRuns& cell, Record& row) {
    const double threads = cell.key.threads;
    const Timings times = cell.timings();
    const Timings& base = one_thread_[{cell.key.workload, detail::kBaseVariant}];
    const Timings& own = one_thread_[{cell.key.workload, cell.key.variant}];
    row.set("pairs", static_cast<double>(add_ratio("speedup", base, times,
                                                   cell.key.variant == detail::kBaseVariant, row)));
    add_ratio("self_speedup", own, times, own.seconds == times.seconds, row);
    add_ratio("ceiling", base, independent_[{cell.key.workload, cell.key.threads}], false, row);
    if (const CellRuns* fastest = fastest_[{cell.key.workload, cell.key.threads}].cell)
      add_ratio("over_fastest", times, fastest->timings(), fastest == &cell, row);
    if (const auto speedup = row.number("speedup")) {
      row.set("efficiency", *speedup / threads);
      if (threads > 1) row.set("karp_flatt", (1 / *speedup - 1 / threads) / (1 - 1 / threads));
    }
    if (const auto serial = row.number("serial_seconds"); serial && threads > 1 && !own.empty()) {
      row.set("amdahl_bound", median(own.seconds) / *serial);
    }
    if (is_weak(cell) && cell.runs[0]->number("value") == threads &&
        !weak_base_[weak_key(cell)].empty()) {
      row.set("weak_efficiency", median(weak_base_[weak_key(cell)]) / median(times.seconds));
    }
  }

  struct Fastest {
    double speedup = 0;
    const CellRuns* cell = nullptr;
  };

  std::map<std::pair<std::string, std::string>, Timings> one_thread_;
  std::map<std::pair<std::string, int>, Timings> independent_;
  std::map<std::pair<std::string, int>, Fastest> fastest_;
  std::map<std::tuple<std::string, std::string, std::string>, Sample> weak_base_;
};

}  // namespace

CellKey::CellKey(const Record& run)
    : workload(detail::composed(run.text("workload"))),
      variant(run.text("variant")),
      threads(static_cast<int>(run.number("threads").value_or(0))),
      threads_requested(static_cast<int>(
          std::clamp(run.number("threads_requested").value_or(threads), 0.0, 1e9))) {}

const Record* CellRuns::failure() const {
  const auto found =
      std::ranges::find_if(runs, [](const Record* run) { return run->text("status") != "ok"; });
  return found == runs.end() ? nullptr : *found;
}

bool is_disturbed(const Record& run) {
  // A spreadsheet may have made a truth value of it.
  return run.number("disturbed").value_or(0) != 0 ||
         detail::ascii_lower(run.text("disturbed")) == "true";
}

double whole_seconds(const Record& run) {
  return run.number("process_seconds").value_or(run.number("seconds").value_or(0));
}

int round_of(const Record& run, std::string_view column) {
  return static_cast<int>(std::clamp(run.number(column).value_or(0), 0.0, 1e9));
}

std::size_t CellRuns::disturbed() const {
  return std::ranges::count_if(runs, [](const Record* run) { return is_disturbed(*run); });
}

std::vector<const Record*> CellRuns::counted() const {
  if (failure() != nullptr) return {};
  std::vector<const Record*> kept = runs;
  std::erase_if(kept, [](const Record* run) { return is_disturbed(*run); });
  return kept.empty() ? runs : kept;
}

Sample CellRuns::sample(std::string_view column) const { return timings(column).seconds; }

Timings CellRuns::timings(std::string_view column, std::string_view round_column) const {
  Timings values;
  for (const Record* run : counted()) {
    if (const auto value = run->number(column)) values.add(round_of(*run, round_column), *value);
  }
  return values;
}

std::vector<CellRuns> group_into_cells(const std::vector<Record>& runs) {
  detail::NameIndex workloads;
  detail::NameIndex variants;
  variants.number(detail::kBaseVariant);
  std::map<std::tuple<std::uint32_t, std::uint32_t, int, int>, CellRuns> ordered;
  // A cell that failed in the warm-up has its row early, so the order comes from the others.
  for (const Record& run : runs) {
    if (run.text("status") != "ok") continue;
    workloads.number(CellKey(run).workload);
    variants.number(run.text("variant"));
  }
  for (const Record& run : runs) {
    const CellKey key(run);
    ordered
        .try_emplace({workloads.number(key.workload), variants.number(key.variant), key.threads,
                      key.threads_requested},
                     CellRuns{key, {}})
        .first->second.runs.push_back(&run);
  }
  std::vector<CellRuns> cells;
  cells.reserve(ordered.size());
  for (auto& [order, cell] : ordered) cells.push_back(std::move(cell));
  return cells;
}

std::vector<Record> summarize(const std::vector<Record>& runs,
                              const std::vector<Record>& ceiling_runs) {
  const auto cells = group_into_cells(runs);
  Summarizer summarizer(cells, group_into_cells(ceiling_runs));
  std::vector<Record> summary;
  summary.reserve(cells.size());
  for (const CellRuns& cell : cells) summary.push_back(summarizer.summarize(cell));
  return summary;
}

}  // namespace powerset::bench
