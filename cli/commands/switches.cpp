#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands/commands.hpp"
#include "console.hpp"
#include "powerset/options.hpp"
#include "report.hpp"

namespace powerset::cli {
namespace {

int run_switches(const Arguments& arguments) {
  Json values_by_name;
  std::string text;
  for (const auto& [name, values, meaning] : switches()) {
    values_by_name[name] = values;
    text += fmt::format("{}={}\n    {}\n", name, fmt::join(values, "|"), meaning);
  }
  print(arguments.has("json") ? to_text(values_by_name) + "\n" : text);
  return kDone;
}

}  // namespace

Command switches_command() {
  return {"switches",
          "",
          0,
          0,
          "List the steps of the engine that --switch forces or forbids",
          {{"", {{"json", "", "Print one JSON object, with each switch's values"}}}},
          {"--json"},
          run_switches};
}

}  // namespace powerset::cli
