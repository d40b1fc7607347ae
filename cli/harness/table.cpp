#include "console.hpp"
#include "harness/commands.hpp"
#include "results/markup.hpp"
#include "results/results_folder.hpp"
#include "statistics/summary.hpp"
#include "text/choice.hpp"

namespace powerset::cli {
namespace {

int run_table(const Arguments& arguments) {
  const std::string format =
      detail::choose_word({"text", "markdown", "latex"}, "format", arguments.get("format", "text"));
  const std::filesystem::path folder = arguments.operands[0];
  if (exists(folder / "machine.json") && bench::read_machine(folder)["format_version"] == 1)
    log_warning("the folder is of format 1, whose times leave out numbering and fingerprinting");
  const bench::TextRows rows = bench::cell_rows(bench::summarize(bench::read_runs(folder)));
  if (format == "text") print(bench::aligned_table(rows));
  if (format == "markdown") print(bench::markdown_table(rows));
  if (format == "latex") print(bench::latex_table(rows));
  return kDone;
}

}  // namespace

Command table_command() {
  return {"table",
          "DIR",
          1,
          1,
          "Print every cell of a results folder, with its intervals",
          {{"", {{"format", "NAME", "text (the default), markdown or latex"}}}},
          {"results/first --format latex"},
          run_table};
}

}  // namespace powerset::cli
