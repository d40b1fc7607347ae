#include <fmt/format.h>

#include "app/installation.hpp"
#include "app/subprocess.hpp"
#include "harness/commands.hpp"

namespace powerset::cli {
namespace {

int run_plot(const Arguments& arguments) {
  // Debian's matplotlib belongs to the system's Python. The script tries the other one too.
  const bool is_systems =
      std::getenv("CONDA_PREFIX") == nullptr && std::filesystem::exists("/usr/bin/python3");
  std::vector<std::string> command{is_systems ? "/usr/bin/python3" : "python3", "-B",
                                   app::data_directory() / "plot.py",
                                   "--program=" + app::own_executable().string()};
  if (arguments.has("traces")) command.emplace_back("--traces");
  for (const std::string flag : {"format", "variants", "workloads"}) {
    for (const std::string& value : arguments.get_all(flag))
      command.push_back(fmt::format("--{}={}", flag, value));
  }
  command.emplace_back("--");
  command.insert(command.end(), arguments.operands.begin(), arguments.operands.end());
  app::exec_process(command);
}

}  // namespace

Command plot_command() {
  return {"plot",
          "DIR...|TRACE",
          1,
          Command::kAny,
          "Draw a results folder, several over each other, or a trace's timeline",
          {{"",
            {{"format", "LIST", "Of png, svg and pdf, which fits a column (default: png,svg)"},
             {"variants", "A,B", "Draw only these"},
             {"workloads", "A,B", "Draw only these"},
             {"traces", "", "Draw the timelines that bench --traces has kept, too"}}}},
          {"results/first", "results/first --format pdf --variants auto,sharded --workloads blowup",
           "results/before results/after", "run.trace.json"},
          run_plot};
}

}  // namespace powerset::cli
