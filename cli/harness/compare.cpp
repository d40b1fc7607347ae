#include "results/compare.hpp"

#include <fmt/format.h>

#include "console.hpp"
#include "harness/commands.hpp"
#include "text/text.hpp"
#include "text/values.hpp"

namespace powerset::cli {
namespace {

bench::Comparison comparison_for(const Arguments& arguments) {
  const bool is_of_variants = arguments.has("variants");
  if (arguments.operands.size() != (is_of_variants ? 1 : 2))
    throw InputError("compare takes two folders, or one folder and --variants A,B");
  const double threshold =
      detail::parse_fraction("threshold", arguments.get("threshold", is_of_variants ? "0" : "5%"));
  if (!is_of_variants)
    return bench::compare_folders(arguments.operands[0], arguments.operands[1], threshold);
  const std::string list = arguments.get("variants");
  std::vector<std::string_view> names;
  detail::split_fields(list, ", ", names);
  if (names.size() != 2 || names[0] == names[1])
    throw InputError("--variants takes two different names, as in sharded,auto");
  return bench::compare_variants(arguments.operands[0], std::string(names[0]),
                                 std::string(names[1]), threshold);
}

int run_compare(const Arguments& arguments) {
  const auto comparison = comparison_for(arguments);
  for (const auto& warning : comparison.warnings) log_warning(warning);
  print(comparison.table);
  if (comparison.different_dfas != 0) {
    log_error(fmt::format("the folders disagree on the DFA in {} of the cells",
                          comparison.different_dfas));
    return kFailure;
  }
  return comparison.slowdowns == 0 ? kDone : kNo;
}

}  // namespace

Command compare_command() {
  return {"compare",
          "DIR [DIR_B]",
          1,
          2,
          "Compare two results folders, or two variants; exit 1 if B is significantly slower",
          {{"",
            {{"variants", "A,B", "Compare these two within one folder, round by round"},
             {"threshold", "PERCENT",
              "The smallest difference that counts (default: 5% between folders, and 0 between "
              "variants)"}}}},
          {"results/before results/after", "results/first --variants sharded,auto"},
          run_compare};
}

}  // namespace powerset::cli
