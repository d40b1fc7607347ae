#include "results/stored_experiment.hpp"

#include <fmt/format.h>

#include "results/machine.hpp"

namespace powerset::bench {

namespace fs = std::filesystem;

Experiment stored_experiment(const Json& machine, const fs::path& folder) {
  try {
    auto experiment = machine.at("experiment").get<Experiment>();
    for (Workload& workload : experiment.workloads)
      workload.directory = fs::weakly_canonical(folder / workload.directory);
    return experiment;
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: the experiment is damaged: {}",
                                 (folder / "machine.json").string(), error.what()));
  }
}

Json storable(Experiment experiment, const fs::path& folder) {
  for (Workload& workload : experiment.workloads) {
    workload.directory =
        fs::relative(fs::absolute(fs::path(".") / workload.directory), fs::absolute(folder));
  }
  return experiment;
}

std::string obstacle_to_joining(const Json& before, const Json& after) {
  if (before["format_version"] != after["format_version"])
    return "some rows are in an earlier format, whose times leave out numbering";
  if (const std::string difference = machine_difference(before, after); !difference.empty())
    return "it is from another build or machine: " + difference;
  const Experiment first = before.at("experiment");
  const Experiment second = after.at("experiment");
  const Json old_conditions = first.conditions;
  const Json new_conditions = second.conditions;
  for (const auto& [name, value] : new_conditions.items()) {
    if (const Json& old = old_conditions[name]; old != value)
      return fmt::format("{} was {} and is {}", name, app::to_text(old), app::to_text(value));
  }
  for (const Workload& old : first.workloads) {
    const auto same = std::ranges::find(second.workloads, old.name, &Workload::name);
    if (same == second.workloads.end()) continue;
    if (same->source != old.source || same->within != old.within)
      return fmt::format("the workload {} had the source {}", old.name, old.source);
    if (same->construction != old.construction || same->syntax != old.syntax ||
        same->algorithm != old.algorithm || Json(same->switches) != Json(old.switches))
      return fmt::format("the workload {} had other settings", old.name);
  }
  return "";
}

}  // namespace powerset::bench
