#include "results/stored_experiment.hpp"

#include <fmt/format.h>

#include "experiment/curves.hpp"
#include "results/machine.hpp"

namespace powerset::bench {

namespace fs = std::filesystem;

namespace {

// Empty if each name means the same in both.
std::string changed_guest(const Experiment& first, const Experiment& second) {
  for (const auto& [one, other] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    for (const Guest& guest : one->guests) {
      const Guest* same = guest_of(guest.name, *other);
      // Without a guest, the name is that of a helper.
      if (same != nullptr ? Json(*same) != Json(guest)
                          : std::ranges::count(other->variants, guest.name, plain_name) != 0)
        return guest.name;
    }
  }
  return "";
}

}  // namespace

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
  if (const auto [earlier, later] = std::minmax(before["format_version"], after["format_version"]);
      earlier != later) {
    return earlier == 1 ? "some rows are in an earlier format, whose times leave out numbering"
                        : "some rows are in an earlier format, and so from another build";
  }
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
  if (!first.simulated_threads.empty() && !second.simulated_threads.empty() &&
      Json(first.assumptions) != Json(second.assumptions))
    return "the simulations assumed another latency or bandwidth";
  if (const std::string guest = changed_guest(first, second); !guest.empty())
    return fmt::format("the name {} stood for another program, library or format", guest);
  for (const Workload& old : first.workloads) {
    const auto same = std::ranges::find(second.workloads, old.name, &Workload::name);
    if (same == second.workloads.end()) continue;
    if (same->source != old.source || same->within != old.within)
      return fmt::format("the workload {} had the source {}", old.name, old.source);
    if (same->construction != old.construction || same->syntax != old.syntax ||
        same->algorithm != old.algorithm || same->flags != old.flags ||
        Json(same->switches) != Json(old.switches))
      return fmt::format("the workload {} had other settings", old.name);
  }
  return "";
}

}  // namespace powerset::bench
