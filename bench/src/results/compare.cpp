#include "results/compare.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "experiment/curves.hpp"
#include "results/machine.hpp"
#include "results/results_folder.hpp"
#include "results/tables.hpp"
#include "statistics/summary.hpp"

namespace powerset::bench {
namespace {

// Rows of format 1 have no search_seconds: for our variants' determinizing, their `seconds` was
// that. Peers and minimizing were timed whole in every format.
bool left_out_numbering(const CellRuns& cell) {
  const Record& run = *cell.runs[0];
  return cell.failure() == nullptr && run.text("search_seconds").empty() &&
         run.text("timed").empty() && !is_peer(cell.key.variant) && run.text("task") != "minimize";
}

// The cell's times, as the other cell measured its own.
Side like(const CellRuns& cell, const CellRuns& other) {
  const bool is_search_only = left_out_numbering(other) && !left_out_numbering(cell);
  return {cell.timings(is_search_only ? "search_seconds" : "seconds", &other), cell.is_disturbed()};
}

std::string median_or_status(const CellRuns& cell, const CellRuns& other) {
  return cell.failure() != nullptr ? cell.failure()->text("status")
                                   : fmt::format("{:.4g}", median(like(cell, other).times.seconds));
}

std::string shown_bounds(const Interval& interval) {
  return fmt::format("{:.3f} to {:.3f}", interval.low, interval.high);
}

// The ratio, its interval and the verdict. `undecided` is the verdict where neither is faster.
std::array<std::string, 3> verdict_on(const Side& first, const Side& second, double threshold,
                                      const char* undecided, Comparison& comparison) {
  const auto [ratio, outcome] = judge(first, second, threshold);
  comparison.slowdowns += outcome == Outcome::kSlower ? 1 : 0;
  const std::array verdicts{"faster", "SLOWER", undecided, "too few repetitions to tell",
                            "cannot tell"};
  const char* mark = !first.is_disturbed   ? (second.is_disturbed ? " (B was disturbed)" : "")
                     : second.is_disturbed ? " (both were disturbed)"
                                           : " (A was disturbed)";
  return {fmt::format("{:.3f}", ratio.value), ratio.interval ? shown_bounds(*ratio.interval) : "-",
          fmt::format("{}{}", verdicts.at(static_cast<std::size_t>(outcome)), mark)};
}

// Releases may count transitions in other ways, but never states.
std::array<std::string, 3> judge_apart(const CellRuns& before, const CellRuns& after,
                                       double threshold, bool is_one_release,
                                       Comparison& comparison) {
  if (before.failure() != nullptr) return {"-", "-", ""};
  if (after.failure() != nullptr) {
    ++comparison.slowdowns;
    return {"-", "-", "NO LONGER FINISHES"};
  }
  // Counts, since a spreadsheet may have taken a fingerprint for a number.
  for (const std::string_view column : {"dfa_states", "dfa_transitions"}) {
    const auto old_count = before.runs[0]->number(column);
    const auto new_count = after.runs[0]->number(column);
    if (!old_count || !new_count || old_count == new_count) continue;
    if (column == "dfa_transitions" && !is_one_release) continue;
    ++comparison.different_dfas;
    return {"-", "-", "DIFFERENT DFA"};
  }
  // The rounds of two folders did not run together.
  Side old_side = like(before, after);
  std::ranges::fill(old_side.times.rounds, 0);
  return verdict_on(old_side, like(after, before), threshold, "no significant change", comparison);
}

// Before there was a column for it, a repetition's number was that of its round.
std::vector<Record> with_rounds(std::vector<Record> runs) {
  for (Record& run : runs) {
    if (round_of(run) == 0) run.set("round", run.text("repetition"));
  }
  return runs;
}

std::array<std::string, 3> judge_paired(const CellRuns& first, const CellRuns& second,
                                        double threshold, Comparison& comparison) {
  if (first.failure() != nullptr) return {"-", "-", ""};
  if (second.failure() != nullptr) {
    ++comparison.slowdowns;
    return {"-", "-", "DOES NOT FINISH"};
  }
  return verdict_on(first.side(second), second.side(first), threshold, "cannot tell", comparison);
}

void warn_of_unlike_clocks(const CellRuns& first, const CellRuns& second, Comparison& comparison) {
  const auto clock = [](const CellRuns& cell) {
    const std::string shown = shown_timing(*cell.runs[0]);
    return shown.empty() ? "library call" : shown;
  };
  if (first.failure() != nullptr || second.failure() != nullptr || clock(first) == clock(second))
    return;
  const std::string warning =
      fmt::format("the two are timed differently: {} by its {}, and {} by its {}",
                  first.key.variant, clock(first), second.key.variant, clock(second));
  if (std::ranges::count(comparison.warnings, warning) == 0) comparison.warnings.push_back(warning);
}

std::vector<CellRuns> cells_of_variant(const std::vector<CellRuns>& cells,
                                       const std::string& variant,
                                       const std::filesystem::path& folder) {
  std::vector<CellRuns> own;
  std::set<std::string> others;
  for (const CellRuns& cell : cells) {
    if (cell.key.variant == variant) own.push_back(cell);
    others.insert(cell.key.variant);
  }
  if (own.empty()) {
    throw InputError(fmt::format("{} has no variant {}; it has {}", folder.string(), variant,
                                 fmt::join(others, ", ")));
  }
  return own;
}

}  // namespace

Comparison compare_folders(const std::filesystem::path& before, const std::filesystem::path& after,
                           double threshold) {
  Comparison comparison;
  bool is_one_release = true;
  if (exists(before / "machine.json") && exists(after / "machine.json")) {
    const app::Json first = read_machine(before);
    const app::Json second = read_machine(after);
    is_one_release = first.value("version", app::Json()) == second.value("version", app::Json());
    const std::string difference = machine_difference(first, second, true);
    if (!difference.empty()) comparison.warnings.push_back("the machines differ: " + difference);
  }
  const auto old_runs = read_runs(before);
  const auto new_runs = read_runs(after);
  std::map<CellKey, CellRuns> unmatched;
  for (const CellRuns& cell : group_into_cells(new_runs)) unmatched.emplace(cell.key, cell);
  std::vector<std::vector<std::string>> rows{
      {"workload", "variant", "threads", "A s", "B s", "ratio B/A", "95% interval", ""}};
  std::size_t only_before = 0;
  std::size_t searches_only = 0;
  std::size_t warmed_apart = 0;
  for (const CellRuns& cell : group_into_cells(old_runs)) {
    const auto match = unmatched.extract(cell.key);
    if (match.empty()) {
      ++only_before;
      continue;
    }
    const CellRuns& other = match.mapped();
    if (cell.failure() == nullptr && other.failure() == nullptr) {
      searches_only += left_out_numbering(cell) != left_out_numbering(other) ? 1 : 0;
      const auto warm = std::pair(cell.runs[0]->number("warm"), other.runs[0]->number("warm"));
      warmed_apart += warm.first && warm.second && warm.first != warm.second ? 1 : 0;
    }
    warn_of_unlike_clocks(cell, other, comparison);
    const auto [ratio, interval, verdict] =
        judge_apart(cell, other, threshold, is_one_release, comparison);
    rows.push_back({cell.key.workload, cell.key.variant,
                    shown_threads(cell.key.threads, cell.key.threads_requested),
                    median_or_status(cell, other), median_or_status(other, cell), ratio, interval,
                    verdict});
  }
  if (rows.size() == 1)
    throw InputError(
        fmt::format("{} and {} have no cell in common", before.string(), after.string()));
  if (only_before + unmatched.size() != 0) {
    comparison.warnings.push_back(fmt::format("{} cells are only in {}, and {} only in {}",
                                              only_before, before.string(), unmatched.size(),
                                              after.string()));
  }
  if (searches_only != 0) {
    comparison.warnings.push_back(
        fmt::format("one folder is of format 1, whose times leave out numbering, so {} cells are "
                    "compared by search_seconds",
                    searches_only));
  }
  if (warmed_apart != 0) {
    comparison.warnings.push_back(
        fmt::format("{} cells were timed warm in one folder and cold in the other; give both runs "
                    "a --warm-below far from their times",
                    warmed_apart));
  }
  comparison.table = aligned_table(rows);
  return comparison;
}

Comparison compare_variants(const std::filesystem::path& folder, const std::string& first,
                            const std::string& second, double threshold) {
  if (exists(folder / "machine.json")) read_machine(folder);  // it refuses a later format
  const auto runs = with_rounds(read_runs(folder));
  const auto cells = group_into_cells(runs);
  const auto firsts = cells_of_variant(cells, first, folder);
  const auto seconds = cells_of_variant(cells, second, folder);
  Comparison comparison;
  TextRows rows{
      {"workload", "threads", first + " s", second + " s", "ratio B/A", "95% interval", ""}};
  for (const CellRuns& one : firsts) {
    for (const CellRuns& other : seconds) {
      const bool meet = one.key.threads_requested == other.key.threads_requested ||
                        (is_serial(first) && one.key.threads == 1) ||
                        (is_serial(second) && other.key.threads == 1);
      if (one.key.workload != other.key.workload || !meet) continue;
      warn_of_unlike_clocks(one, other, comparison);
      const CellKey& wider =
          one.key.threads_requested > other.key.threads_requested ? one.key : other.key;
      const auto [ratio, interval, verdict] = judge_paired(one, other, threshold, comparison);
      rows.push_back({wider.workload, shown_threads(wider.threads, wider.threads_requested),
                      median_or_status(one, other), median_or_status(other, one), ratio, interval,
                      verdict});
    }
  }
  if (rows.size() == 1)
    throw InputError(fmt::format("{} and {} have no cell in common", first, second));
  comparison.table = aligned_table(rows, 1);
  return comparison;
}

}  // namespace powerset::bench
