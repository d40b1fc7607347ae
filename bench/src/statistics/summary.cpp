#include "statistics/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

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
    for (const CellRuns& cell : ceilings)
      independent_[{cell.key.workload, cell.key.threads}] = &cell;
    for (const CellRuns& cell : cells) {
      if (cell.failure() != nullptr) continue;
      finished_[cell.key.workload].push_back(&cell);
      if (cell.key.threads != 1 ||
          !one_thread_.try_emplace({cell.key.workload, cell.key.variant}, &cell).second)
        continue;
      if (is_weak(cell) && cell.runs[0]->number("value") == 1) weak_base_[weak_key(cell)] = &cell;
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
    row.set("disturbed_runs", static_cast<double>(cell.disturbed_runs()));
    row.set("median_seconds", median(seconds));
    row.set("min_seconds", std::ranges::min(seconds));
    row.set("max_seconds", std::ranges::max(seconds));
    if (const auto interval = median_interval(seconds)) {
      row.set("ci_low_seconds", interval->low);
      row.set("ci_high_seconds", interval->high);
    } else {
      row.set("note", "too few repetitions for a 95% interval of the median: it needs 6");
    }
    if (cell.is_disturbed())
      row.set("note", cell.disturbed_runs() == cell.runs.size()
                          ? "every repetition was disturbed"
                          : "too few repetitions were calm, so all count");
    row.set("disturbed", cell.is_disturbed() ? "1" : "0");
    row.set("slower_than", faster_variants(cell));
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
    const CellRuns* base = one_thread_[{cell.key.workload, detail::kBaseVariant}];
    if (base == nullptr || cell.failure() != nullptr) return;
    const double speedup = ratio_of(base->side(cell).times, cell.side(*base).times).value;
    Fastest& fastest = fastest_[{cell.key.workload, cell.key.threads}];
    if (speedup > fastest.speedup) fastest = {speedup, &cell};
  }

  // By the verdict of `compare`. A variant's name has no blank.
  std::string faster_variants(const CellRuns& cell) {
    std::vector<std::string> names;
    for (const CellRuns* other : finished_[cell.key.workload]) {
      const bool meets = other->key.threads_requested == cell.key.threads_requested ||
                         is_serial(other->key.variant);
      if (meets && other != &cell &&
          judge(other->side(cell), cell.side(*other)).outcome == Outcome::kSlower)
        names.push_back(other->key.variant);
    }
    return fmt::to_string(fmt::join(names, " "));
  }

  // Returns the rounds that it was paired by.
  static std::size_t add_ratio(const std::string& column, const CellRuns* upper,
                               const CellRuns* lower, Record& row, double factor = 1) {
    if (upper == nullptr || lower == nullptr || lower->failure() != nullptr) return 0;
    const Ratio ratio = upper == lower
                            ? Ratio{1, {}, 0}
                            : ratio_of(upper->side(*lower).times, lower->side(*upper).times);
    row.set(column, factor * ratio.value);
    if (ratio.interval) {
      row.set(column + "_ci_low", factor * ratio.interval->low);
      row.set(column + "_ci_high", factor * ratio.interval->high);
    }
    return ratio.pairs;
  }

  void add_scaling(const CellRuns& cell, Record& row) {
    const double threads = cell.key.threads;
    const CellRuns* base = one_thread_[{cell.key.workload, detail::kBaseVariant}];
    const CellRuns* own = one_thread_[{cell.key.workload, cell.key.variant}];
    const CellRuns* independent = independent_[{cell.key.workload, cell.key.threads}];
    row.set("pairs", static_cast<double>(add_ratio("speedup", base, &cell, row)));
    add_ratio("self_speedup", own, &cell, row);
    add_ratio("ceiling", base, independent, row, threads);
    if (independent != nullptr)
      row.set("ceiling_disturbed", independent->is_disturbed() ? "1" : "0");
    add_ratio("over_fastest", &cell, fastest_[{cell.key.workload, cell.key.threads}].cell, row);
    if (const auto speedup = row.number("speedup")) {
      row.set("efficiency", *speedup / threads);
      if (threads > 1) row.set("karp_flatt", (1 / *speedup - 1 / threads) / (1 - 1 / threads));
    }
    if (const auto serial = row.number("serial_seconds"); serial && threads > 1 && own != nullptr)
      row.set("amdahl_bound", median(own->sample()) / *serial);
    if (is_weak(cell) && cell.runs[0]->number("value") == threads &&
        weak_base_[weak_key(cell)] != nullptr)
      row.set("weak_efficiency",
              median(weak_base_[weak_key(cell)]->sample()) / median(cell.sample()));
  }

  struct Fastest {
    double speedup = 0;
    const CellRuns* cell = nullptr;
  };

  std::map<std::string, std::vector<const CellRuns*>> finished_;  // by workload
  std::map<std::pair<std::string, std::string>, const CellRuns*> one_thread_;
  std::map<std::pair<std::string, int>, const CellRuns*> independent_;
  std::map<std::pair<std::string, int>, Fastest> fastest_;
  std::map<std::tuple<std::string, std::string, std::string>, const CellRuns*> weak_base_;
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

bool is_disturbed(const Record& run) { return run.number("disturbed").value_or(0) != 0; }

double whole_seconds(const Record& run) {
  return run.number("process_seconds").value_or(run.number("seconds").value_or(0));
}

int round_of(const Record& run) {
  return static_cast<int>(std::clamp(run.number("round").value_or(0), 0.0, 1e9));
}

bool is_serial(std::string_view curve) {
  return std::ranges::any_of(detail::all_variants(), [&](const detail::Variant& variant) {
    return variant.name == curve.substr(0, curve.find('+')) &&
           variant.runs_on != detail::RunsOn::kThreads && variant.runs_on != detail::RunsOn::kRanks;
  });
}

std::size_t CellRuns::disturbed_runs() const {
  return std::ranges::count_if(runs, [](const Record* run) { return bench::is_disturbed(*run); });
}

bool CellRuns::is_disturbed() const {
  const std::size_t calm = runs.size() - disturbed_runs();
  return 2 * calm <= runs.size() && calm < kFewestForInterval;
}

std::vector<const Record*> CellRuns::counted(const CellRuns* beside) const {
  if (failure() != nullptr) return {};
  std::vector<const Record*> kept = runs;
  if (!is_disturbed() && (beside == nullptr || !beside->is_disturbed()))
    std::erase_if(kept, [](const Record* run) { return bench::is_disturbed(*run); });
  return kept;
}

Sample CellRuns::sample(std::string_view column) const { return timings(column).seconds; }

Timings CellRuns::timings(std::string_view column, const CellRuns* beside) const {
  Timings values;
  for (const Record* run : counted(beside)) {
    if (const auto value = run->number(column)) values.add(round_of(*run), *value);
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
  const auto ceilings = group_into_cells(ceiling_runs);
  Summarizer summarizer(cells, ceilings);
  std::vector<Record> summary;
  summary.reserve(cells.size());
  for (const CellRuns& cell : cells) summary.push_back(summarizer.summarize(cell));
  return summary;
}

}  // namespace powerset::bench
