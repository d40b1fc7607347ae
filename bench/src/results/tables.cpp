#include "results/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <list>
#include <set>

#include "determinize/variants/registry.hpp"
#include "records/columns.hpp"
#include "statistics/summary.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

std::string shown_number(const Record& row, std::string_view column, std::string_view format) {
  const auto value = row.number(column);
  return value ? fmt::format(fmt::runtime(format), *value) : "-";
}

std::string shown_interval(const Record& row, std::string_view low, std::string_view high,
                           std::string_view format) {
  return row.number(low) ? shown_number(row, low, format) + " to " + shown_number(row, high, format)
                         : "-";
}

// Sources differ at either end, so the middle goes.
std::string shortened(const std::string& name, std::size_t width) {
  const auto characters = detail::split_characters(name);
  if (characters.size() <= width) return name;
  std::string text;
  for (std::size_t place = 0; place < width; ++place) {
    const std::size_t index = place < width / 3 ? place : characters.size() - width + place;
    text += place == width / 3 ? "…" : characters[index];
  }
  return text;
}

// One workload's cells: for each variant, the one with the most threads that had cores.
struct Widest {
  void add(const Record& row) {
    const Record*& kept = by_variant[row.text("variant")];
    if (kept == nullptr ||
        (row.text("oversubscribed") != "1" && row.number("threads") > kept->number("threads")))
      kept = &row;
    has_failure = has_failure || row.text("status") != "ok";
  }

  [[nodiscard]] std::vector<std::string> line(const std::vector<std::string>& variants,
                                              std::size_t name_width) const {
    const Record* widest = by_variant.begin()->second;
    for (const auto& [variant, row] : by_variant)
      widest = row->number("threads") > widest->number("threads") ? row : widest;
    std::vector<std::string> fields{
        shortened(name, name_width),
        widest->text("threads") + (widest->text("oversubscribed") == "1" ? "*" : "")};
    const auto base = by_variant.find(detail::kBaseVariant);
    const bool is_base_disturbed = base != by_variant.end() && is_disturbed(*base->second);
    for (const std::string& variant : variants) {
      const auto found = by_variant.find(variant);
      const Record& row = found == by_variant.end() ? Record() : *found->second;
      if (!row.text("status").empty() && row.text("status") != "ok") {
        fields.push_back(row.text("status"));
      } else if (variant == detail::kBaseVariant) {
        fields.push_back(shown_number(row, "median_seconds", "{:#.3g} s"));
      } else {
        fields.push_back(
            shown_number(row, "speedup", row.number("speedup") < 0.1 ? "{:.2g}" : "{:.2f}"));
      }
      if (row.text("status") != "ok") continue;
      if (!is_serial(variant) && row.text("threads") != widest->text("threads"))
        fields.back() += " ×" + row.text("threads");
      if (is_base_disturbed || is_disturbed(row)) fields.back() += kDisturbedMark;
    }
    const bool marks_ceiling = widest->number("ceiling") &&
                               (is_base_disturbed || widest->text("ceiling_disturbed") == "1");
    fields.insert(
        fields.end(),
        {shown_number(*widest, "ceiling", "{:.2f}").append(marks_ceiling ? kDisturbedMark : ""),
         ""});
    return fields;
  }

  std::string name;
  std::map<std::string, const Record*> by_variant{};
  bool has_failure = false;
};

}  // namespace

std::string short_table(const std::vector<Record>& summary) {
  constexpr std::size_t kMostLines = 16;
  constexpr std::size_t kScreenWidth = 100;
  constexpr std::size_t kNarrowestName = 14;
  std::list<Widest> workloads;
  std::vector<std::string> variants;
  std::set<std::string> whole_processes;
  for (const Record& row : summary) {
    if (row.text("timed") == kTimedProcess) whole_processes.insert(row.text("variant"));
    if (workloads.empty() || workloads.back().name != row.text("workload"))
      workloads.push_back({row.text("workload")});
    workloads.back().add(row);
    if (std::ranges::count(variants, row.text("variant")) == 0)
      variants.push_back(row.text("variant"));
  }
  const std::size_t left_out = workloads.size() - std::min(kMostLines, workloads.size());
  if (left_out != 0)
    workloads.sort([](const Widest& left, const Widest& right) {
      return left.has_failure && !right.has_failure;
    });
  workloads.resize(workloads.size() - left_out);

  std::vector<std::vector<std::string>> rows{{"workload", "on"}};
  for (const std::string& variant : variants)
    rows[0].push_back(is_serial(variant) && variant != detail::kBaseVariant ? variant + " ×1"
                                                                            : variant);
  rows[0].insert(rows[0].end(), {"ceiling", ""});
  std::size_t used = 0;
  for (const std::string& heading : std::span(rows[0]).subspan(1)) used += heading.size() + 2;
  const std::size_t name_width = std::max(kScreenWidth, used + kNarrowestName) - used;
  for (const Widest& workload : workloads) rows.push_back(workload.line(variants, name_width));
  const std::string table = aligned_table(rows, 1);
  return table + (left_out == 0 ? "" : fmt::format("and {} more workloads\n", left_out)) +
         "\nSpeedups of the whole " +
         (!summary.empty() && summary[0].text("timed") == kTimedCommand ? "command" : "call") +
         " over sequential, on so many threads (*: more than cores). "
         "The ceiling is\n"
         "what as many independent runs gain. --table full lists every cell, with intervals.\n" +
         (table.find(kDisturbedMark) == std::string::npos
              ? ""
              : fmt::format("{}: the system disturbed the cell, or its sequential.\n",
                            kDisturbedMark)) +
         (whole_processes.empty()
              ? ""
              : fmt::format("Timed as a whole process, against our library call: {}.\n",
                            fmt::join(whole_processes, ", ")));
}

std::string shown_timing(const Record& row) {
  if (row.text("timed") == kTimedProcess) return "whole process";
  if (row.text("timed") == kTimedCommand) return "whole command";
  return row.text("timed") == kTimedByItself ? "own clock" : "";
}

std::string shown_duration(double seconds) {
  if (seconds < 99.5) return fmt::format("{:.2g} s", std::max(0.0, seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

std::string shown_threads(int threads, int requested) {
  return threads == requested ? std::to_string(threads)
                              : fmt::format("{} of {}", threads, requested);
}

TextRows cell_rows(const std::vector<Record>& summary, const std::vector<Record>& with_bases) {
  TextRows rows{{"workload", "variant", "threads", "runs", "median s", "95% interval", "speedup",
                 "95% interval", ""}};
  std::set<std::string> disturbed_bases;
  for (const Record& row : with_bases) {
    if (row.text("variant") == detail::kBaseVariant && is_disturbed(row))
      disturbed_bases.insert(row.text("workload"));
  }
  for (const Record& row : summary) {
    std::vector<std::string> remarks{shown_timing(row)};
    if (row.text("oversubscribed") == "1") remarks.emplace_back("oversubscribed");
    if (is_disturbed(row)) {
      remarks.push_back(
          fmt::format("DISTURBED in {} of {}", row.text("disturbed_runs"), row.text("runs")));
    } else if (row.number("disturbed_runs") > 0) {
      remarks.push_back(row.text("disturbed_runs") + " disturbed left out");
    }
    if (!is_disturbed(row) && disturbed_bases.contains(row.text("workload")))
      remarks.emplace_back("sequential was disturbed");
    std::erase(remarks, "");
    const std::string remark =
        row.text("status") == "ok" ? fmt::to_string(fmt::join(remarks, ", ")) : row.text("status");
    const CellKey key(row);
    rows.push_back({row.text("workload"), row.text("variant"),
                    shown_threads(key.threads, key.threads_requested), row.text("runs"),
                    shown_number(row, "median_seconds", "{:.4g}"),
                    shown_interval(row, "ci_low_seconds", "ci_high_seconds", "{:.3g}"),
                    shown_number(row, "speedup", "{:#.3g}"),
                    shown_interval(row, "speedup_ci_low", "speedup_ci_high", "{:#.3g}"), remark});
  }
  return rows;
}

std::string full_table(const std::vector<Record>& summary) {
  return aligned_table(cell_rows(summary, summary));
}

std::string simulated_table(const std::vector<Record>& simulated) {
  if (simulated.empty()) return "";
  TextRows rows{{"workload", "variant", "threads", "speedup", "range", "serial wait", "barriers",
                 "lines a task", ""}};
  for (const Record& row : simulated) {
    const auto share = row.number("serial_wait_share");
    rows.push_back({shortened(row.text("workload"), 24), row.text("variant"), row.text("threads"),
                    shown_number(row, "speedup", "{:.3g}"),
                    shown_interval(row, "speedup_low", "speedup_high", "{:.3g}"),
                    share ? fmt::format("{:.1f}%", 100 * *share) : "-",
                    shown_number(row, "barriers", "{:.0f}"),
                    shown_number(row, "remote_lines_per_task", "{:.1f}"),
                    row.text("status") == "ok" ? "" : row.text("status")});
  }
  return "\nSIMULATED on logical threads, and not measured:\n" + aligned_table(rows);
}

std::string aligned_table(const TextRows& rows, std::size_t left_columns) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], detail::split_characters(row[column]).size());
    }
  }
  std::string table;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const bool left = column < left_columns || column + 1 == row.size();
      line +=
          fmt::format(fmt::runtime(left ? "{:<{}}  " : "{:>{}}  "), row[column], widths[column]);
    }
    table.append(detail::trimmed(line)).append("\n");
  }
  return table;
}

}  // namespace powerset::bench
