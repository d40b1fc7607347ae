#include "results/pivot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <ranges>
#include <set>

#include "automata/name_index.hpp"
#include "experiment/curves.hpp"
#include "records/columns.hpp"
#include "statistics/summary.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

// The workload without its seed.
std::string title_of(const Record& row) {
  if (row.text("seed").empty()) return row.text("workload");
  if (row.text("parameter").empty()) return row.text("series");
  return fmt::format("{}, {}={}", row.text("series"), row.text("parameter"), row.text("value"));
}

// Commas part the names, but a name may hold commas too. The longest known one is meant.
template <class NamesOf>
void keep_named(std::vector<Record>& cells, const std::vector<std::string>& lists,
                std::string_view what, NamesOf names_of) {
  std::set<std::string, std::less<>> known;
  for (const Record& cell : cells) {
    for (const std::string& name : names_of(cell)) known.insert(name);
  }
  known.erase("");
  std::set<std::string, std::less<>> wanted;
  for (const std::string& list : lists) {
    for (std::string_view rest = list; !rest.empty();) {
      std::size_t end = rest.size();
      while (end != std::string_view::npos && !known.contains(detail::trimmed(rest.substr(0, end))))
        end = end == 0 ? std::string_view::npos : rest.rfind(',', end - 1);
      if (end == std::string_view::npos)
        throw InputError(fmt::format("there is no {} {}; the results have {}", what,
                                     detail::excerpt(rest.substr(0, rest.find(','))),
                                     fmt::join(known, "; ")));
      wanted.emplace(detail::trimmed(rest.substr(0, end)));
      rest.remove_prefix(std::min(rest.size(), end + 1));
    }
  }
  std::erase_if(cells, [&](const Record& cell) {
    return !lists.empty() && std::ranges::none_of(names_of(cell), [&](const auto& name) {
      return wanted.contains(name);
    });
  });
}

std::string to_three_digits(double value) {
  const int decimals = std::max(0, 2 - static_cast<int>(std::floor(std::log10(value * 1.0005))));
  return fmt::format("{:.{}f}", value, decimals);
}

// The cells of one workload, variant and thread count.
struct Seeds : std::vector<const Record*> {
  // A mean of only those that finished would flatter.
  [[nodiscard]] std::string shown(std::string_view column, double factor,
                                  std::size_t expected) const {
    double logs = 0;
    for (const Record* cell : *this) {
      if (cell->text("status") != "ok") return cell->text("status");
      if (cell->number(column).value_or(0) <= 0) return "-";
      logs += std::log(cell->number(column).value_or(1));
    }
    return size() < expected
               ? "-"
               : to_three_digits(factor * std::exp(logs / static_cast<double>(size())));
  }
  [[nodiscard]] bool has(std::string_view flag) const {
    return std::ranges::any_of(*this, [&](const Record* cell) { return cell->text(flag) == "1"; });
  }
};

// For each variant, its most threads that had cores.
std::map<std::string, int> widest_counts(const std::vector<Record>& cells) {
  std::map<std::string, std::pair<bool, int>> best;
  for (const Record& cell : cells) {
    auto& own = best[cell.text("variant")];
    own = std::max(own, {cell.text("oversubscribed") != "1", CellKey(cell).threads_requested});
  }
  std::map<std::string, int> counts;
  for (const auto& [variant, own] : best) counts[variant] = own.second;
  return counts;
}

}  // namespace

std::vector<Record> chosen_cells(std::vector<Record> summary,
                                 const std::vector<std::string>& variants,
                                 const std::vector<std::string>& workloads) {
  keep_named(summary, workloads, "workload", [](const Record& cell) {
    return std::array{cell.text("series"), title_of(cell), cell.text("workload")};
  });
  keep_named(summary, variants, "variant", [](const Record& cell) {
    return std::array{std::string(plain_name(cell.text("variant"))), cell.text("variant")};
  });
  return summary;
}

Pivot pivot_of(const std::vector<Record>& chosen, const std::vector<Record>& all,
               std::string_view figure, bool by_threads) {
  std::set<std::string> disturbed_bases;
  std::map<std::string, std::set<std::string>> seeds_of;
  for (const Record& cell : all) {
    if (figure == "speedup" && cell.text("variant") == kBaseVariant && is_disturbed(cell))
      disturbed_bases.insert(title_of(cell));
  }
  for (const Record& cell : chosen) seeds_of[title_of(cell)].insert(cell.text("seed"));
  const std::map<std::string, int> widest = widest_counts(chosen);
  const int most = std::ranges::max(std::views::values(widest));

  detail::NameIndex lines;
  detail::NameIndex columns;
  std::set<int> counts;
  for (const Record& cell : chosen) counts.insert(CellKey(cell).threads_requested);
  for (const int count : by_threads ? counts : std::set<int>())
    columns.number(std::to_string(count));
  std::map<std::pair<std::uint32_t, std::uint32_t>, Seeds> places;
  std::set<std::string> whole_processes;
  for (const Record& cell : chosen) {
    const CellKey key(cell);
    // Under weak scaling, each size has one thread count of its own.
    const bool is_weak = cell.text("parameter") == "threads";
    if (!by_threads && !is_weak && key.threads_requested != widest.at(key.variant)) continue;
    const bool names_count = widest.at(key.variant) != most && key.variant != kBaseVariant;
    const std::uint32_t line = lines.number(
        by_threads && widest.size() > 1 ? title_of(cell) + ", " + key.variant : title_of(cell));
    const std::string column = by_threads ? std::to_string(key.threads_requested)
                               : names_count
                                   ? fmt::format("{} ×{}", key.variant, widest.at(key.variant))
                                   : key.variant;
    places[{line, columns.number(column)}].push_back(&cell);
    if (cell.text("timed") == kTimedProcess) whole_processes.insert(key.variant);
  }

  const auto [column, factor, unit] =
      figure == "seconds"   ? std::tuple("median_seconds", 1.0, "Seconds")
      : figure == "speedup" ? std::tuple("speedup", 1.0, "Speedup over sequential")
                            : std::tuple("peak_rss_bytes", 1e-6, "Peak memory in MB");
  Pivot pivot{{{"workload"}},
              fmt::format("{}, {}.", unit,
                          by_threads ? "by threads"
                                     : fmt::format("on {} thread{}", most, most == 1 ? "" : "s"))};
  std::ranges::copy(columns.names(), std::back_inserter(pivot.rows[0]));
  for (const std::string& name : lines.names())
    pivot.rows.emplace_back(pivot.rows[0].size(), "-")[0] = name;
  std::set<std::string> notes;
  for (const auto& [place, seeds] : places) {
    const std::string title = title_of(*seeds[0]);
    std::string& field = pivot.rows[place.first + 1][place.second + 1];
    field = seeds.shown(column, factor, seeds_of[title].size());
    if (seeds.size() > 1) notes.insert("Seeds give their geometric mean.");
    if (std::isdigit(static_cast<unsigned char>(field[0])) == 0) continue;
    if (seeds.has("oversubscribed")) {
      field += '*';
      notes.insert("*: more threads than cores.");
    }
    if (seeds.has("disturbed") || disturbed_bases.contains(title)) {
      field += kDisturbedMark;
      notes.insert(fmt::format("{}: disturbed.", kDisturbedMark));
    }
  }
  if (!whole_processes.empty())
    notes.insert(fmt::format("Timed as a whole process: {}.", fmt::join(whole_processes, ", ")));
  for (const std::string& note : notes) pivot.note += ' ' + note;
  return pivot;
}

}  // namespace powerset::bench
