#include "results/merge.hpp"

#include "console.hpp"
#include "harness/commands.hpp"
#include "results/tables.hpp"

namespace powerset::cli {
namespace {

int run_merge(const Arguments& arguments) {
  const std::string out = arguments.get("out");
  if (out.empty()) throw InputError("merge needs --out DIR");
  const auto summary =
      bench::merge_folders({arguments.operands.begin(), arguments.operands.end()}, out);
  print(bench::short_table(summary) + "\nResults: " + out + "\n");
  return kDone;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "DIR...",
          1,
          Command::kAny,
          "Join the results folders of one experiment that was run in parts",
          {{"", {{"out", "DIR", "A new folder"}}}},
          {"results/few-threads results/many-threads --out results/all"},
          run_merge};
}

}  // namespace powerset::cli
