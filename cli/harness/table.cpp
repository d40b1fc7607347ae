#include "console.hpp"
#include "harness/commands.hpp"
#include "records/columns.hpp"
#include "results/markup.hpp"
#include "results/pivot.hpp"
#include "results/results_folder.hpp"
#include "statistics/summary.hpp"
#include "text/choice.hpp"

namespace powerset::cli {
namespace {

void print_pivot(bench::Pivot pivot, const std::string& format) {
  if (format == "latex") return print(bench::latex_in_one_column(pivot.rows, pivot.note));
  const std::string alignments = 'l' + std::string(pivot.rows[0].size() - 1, 'r');
  if (format == "markdown")
    return print(bench::markdown_table(pivot.rows, alignments) + '\n' +
                 bench::markdown_text(pivot.note) + '\n');
  for (auto& row : pivot.rows) row.emplace_back();  // the last column would be set to the left
  print(bench::aligned_table(pivot.rows, 1) + '\n' + pivot.note + '\n');
}

int run_table(const Arguments& arguments) {
  const std::string format = detail::choose_word({"text", "markdown", "latex", "csv"}, "format",
                                                 arguments.get("format", "text"));
  const std::filesystem::path folder = arguments.operands[0];
  if (exists(folder / "machine.json") && bench::read_machine(folder)["format_version"] == 1)
    log_warning("the folder is of format 1, whose times leave out numbering and fingerprinting");
  const auto ceilings = exists(folder / "ceiling.csv")
                            ? bench::parse_runs(detail::read_text(folder / "ceiling.csv"))
                            : std::vector<bench::Record>();
  const auto all = bench::summarize(bench::read_runs(folder), ceilings);
  const auto cells =
      bench::chosen_cells(all, arguments.get_all("variants"), arguments.get_all("workloads"));
  if (arguments.has("pivot") || arguments.has("columns")) {
    if (format == "csv" || cells.empty())
      throw InputError("--pivot needs some cells, and text, markdown or latex");
    const bool has_one_variant = std::ranges::all_of(
        cells, [&](const auto& cell) { return cell.text("variant") == cells[0].text("variant"); });
    const std::string columns = arguments.get("columns", has_one_variant ? "threads" : "variants");
    print_pivot(bench::pivot_of(cells, all,
                                detail::choose_word({"seconds", "speedup", "memory"}, "figure",
                                                    arguments.get("pivot", "speedup")),
                                detail::choose_word({"variants", "threads"}, "kind of column",
                                                    columns) == "threads"),
                format);
    return kDone;
  }
  const bench::TextRows rows = bench::cell_rows(cells, all);
  if (format == "text") print(bench::aligned_table(rows));
  if (format == "markdown") print(bench::markdown_table(rows, "llrrrrrrl"));
  if (format == "latex") print(bench::latex_table(rows));
  if (format == "csv") print(bench::csv_table(cells, bench::kSummaryColumns));
  return kDone;
}

}  // namespace

Command table_command() {
  return {
      "table",
      "DIR",
      1,
      1,
      "Print every cell of a results folder with its intervals, or one figure of each",
      {{"",
        {{"format", "NAME", "text (the default), markdown, latex, or csv as in summary.csv"},
         {"pivot", "FIGURE", "A line for each workload, with seconds, speedup or memory"},
         {"columns", "KIND", "Of that table: variants, or threads (the default for one variant)"},
         {"variants", "A,B", "Only these"},
         {"workloads", "A,B", "Only these"}}}},
      {"results/first", "results/first --pivot speedup --variants auto,sharded --format latex"},
      run_table};
}

}  // namespace powerset::cli
