#include "experiment/feasibility.hpp"

#include <fmt/format.h>

#include <set>

#include "app/installation.hpp"
#include "experiment/curves.hpp"
#include "experiment/pinning.hpp"
#include "experiment/tasks.hpp"

namespace powerset::bench {
namespace {

void check_guest(const Guest& guest, const std::string& task) {
  const char* flag = guest.is_plugin ? "--plugin" : "--peer";
  if (guest.command.empty()) {
    throw InputError(
        fmt::format("{} came from {}, and nothing is run on a folder's word: give that flag again, "
                    "or leave it out of --variants",
                    guest.name, flag));
  }
  if (task != "determinize" && guest.is_plugin)
    throw InputError(fmt::format("{} is not for --task {}", flag, task));
}

void check_own_variant(const std::string& curve, const Conditions& conditions) {
  const std::string variant(plain_name(curve));
  if (runs_on_ranks(variant) || is_peer(variant)) app::helper_program(variant);
  if (is_peer(variant) && conditions.task == "command")
    throw InputError("variant " + variant + " is a library call; time its commands with --peer");
  if (is_peer(variant) && conditions.task != "determinize" && conditions.task != "minimize")
    throw InputError("variant " + variant + " can only determinize and minimize");
  if (delay_of(curve) != 0 && conditions.task == "command")
    throw InputError("a delay is not for --task command");
  if (!runs_on_ranks(variant)) return;
  if (conditions.task != "determinize")
    throw InputError("variant " + variant + " can only determinize");
  if (const std::string pin = setting_of(curve, kPin, conditions.pin); lists_places(pin)) {
    throw InputError(fmt::format(
        "--pin {} is for threads; the launcher places ranks, and POWERSET_MPIRUN tells it how",
        pin));
  }
}

void check_simulation(const Experiment& experiment,
                      const std::function<void(const std::string&)>& warn) {
  for (const std::string& curve : curves_of(experiment)) {
    if (can_be_simulated(curve, experiment) || plain_name(curve) == kBaseVariant) continue;
    const Guest* guest = guest_of(curve, experiment);
    warn(fmt::format("{} is not simulated, since {}", curve,
                     guest != nullptr && guest->is_plugin
                         ? "the plugin does not define powerset_can_be_simulated"
                         : "it does not run on our threads"));
  }
  if (std::ranges::none_of(curves_of(experiment),
                           [&](auto& curve) { return can_be_simulated(curve, experiment); }))
    throw InputError("--simulate needs a variant of ours that runs on threads, such as auto");
  const std::string& task = experiment.conditions.task;
  if (task != "determinize" && task != "minimize" && task != "inclusion")
    throw InputError("--simulate is for the tasks determinize, minimize and inclusion");
}

}  // namespace

void check_peers_against(const CellRequest& request, const Experiment& experiment) {
  const Operation operation = operation_of(request);
  const bool gives_automaton =
      operation.gives == Operation::Gives::kNfa || operation.gives == Operation::Gives::kDfa;
  const bool can_be_checked =
      operation.name == "accepts" || (gives_automaton && operation.operands == 1);
  for (const std::string& curve : experiment.variants) {
    if (guest_of(curve, experiment) != nullptr && !can_be_checked)
      throw InputError(fmt::format("--peer is not for --task {} with {}", request.conditions.task,
                                   operation.name));
    const bool is_helper =
        guest_of(curve, experiment) == nullptr && (is_peer(curve) || runs_on_ranks(curve));
    if (is_helper && !parameters_of(request).empty())
      throw InputError(
          fmt::format("variant {} takes no --{}", curve, parameters_of(request).begin()->first));
  }
}

void check_curves(const Experiment& experiment,
                  const std::function<void(const std::string&)>& warn) {
  if (!experiment.simulated_threads.empty()) check_simulation(experiment, warn);
  std::set<std::string> warnings;
  for (const std::string& curve : curves_of(experiment)) {
    if (const Guest* guest = guest_of(curve, experiment)) {
      check_guest(*guest, experiment.conditions.task);
    } else {
      check_own_variant(curve, experiment.conditions);
    }
    check_switches(switches_of(curve));
  }
  for (const std::string& pin : pins_of(experiment)) {
    for (std::string& warning : check_against_environment(pin)) warnings.insert(std::move(warning));
  }
  for (const std::string& warning : warnings) warn(warning);
}

}  // namespace powerset::bench
