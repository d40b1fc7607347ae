#include "running/session.hpp"

#include <fmt/format.h>

#include "app/subprocess.hpp"
#include "experiment/curves.hpp"
#include "experiment/feasibility.hpp"
#include "experiment/settings.hpp"
#include "experiment/suite.hpp"
#include "experiment/sweep.hpp"
#include "results/machine.hpp"
#include "results/own_files.hpp"
#include "results/stored_experiment.hpp"
#include "running/dry_run.hpp"
#include "statistics/summary.hpp"
#include "system/cgroups.hpp"
#include "system/resources.hpp"
#include "text/output.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

// Reports bad input now, and once, and not from every process of the sweep.
void check_source(const Workload& workload, const Conditions& conditions) {
  try {
    const CellRequest request{workload, conditions, kBaseVariant};
    static_cast<void>(request.load());
    if (!workload.within.empty()) static_cast<void>(request.load(workload.within));
  } catch (const LimitError&) {
    return;  // its cells will record the limit
  }
}

bool is_missing_from_corpus(const std::string& source) {
  return source.starts_with(kCorpusPrefix) &&
         !fs::exists(corpus_directory() / source.substr(kCorpusPrefix.size()));
}

void require_fit_for_task(const Workload& workload, const std::string& task) {
  const Operation operation = operation_of(task);
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("--task {} {}", task, cause));
  };
  if (operation.operands == 1 && !workload.within.empty())
    refuse("takes one source; within is for --task inclusion");
  if (operation.gives != Operation::Gives::kVerdict && !workload.expected_answer.empty())
    refuse("gives no answer; included is for --task inclusion");
  if (operation.operands == 2 && workload.within.empty())
    refuse("needs pairs: two sources after one another, or a line 'within = ...'");
  if (operation.gives != Operation::Gives::kDfa && workload.expected_states != 0)
    refuse("builds no DFA, so there are no states to expect");
  if (operation.operands == 2 && (workload.source == "-" || workload.within == "-"))
    refuse("does not read standard input");
}

// For a task with two operands, each two sources are one workload.
void add_entries(const std::vector<std::string>& sources, bool are_pairs,
                 std::vector<SuiteEntry>& entries) {
  for (std::size_t index = 0; index < sources.size(); ++index) {
    Workload& workload = entries.emplace_back().workload;
    workload.source = sources[index];
    if (!are_pairs || ++index == sources.size()) continue;
    workload.within = sources[index];
    workload.name = workload.source + " in " + workload.within;
  }
}

// Not what is free at the moment, or the parts of a split sweep could get different sizes.
std::uint64_t memory_to_size_for(const Conditions& conditions) {
  if (conditions.max_memory_bytes != 0) return conditions.max_memory_bytes;
  return std::min(detail::total_memory_bytes(), detail::cgroup_free_bytes()) / 4 * 3;
}

std::vector<Workload> workloads_of(const SuiteEntry& entry, const Experiment& experiment) {
  const auto with_source = [&](std::string source) {
    Workload workload = entry.workload;
    workload.source = std::move(source);
    return expand_workload(workload, entry.constructions, experiment.threads,
                           experiment.algorithms);
  };
  if (entry.size_per_core == 0) return with_source(entry.workload.source);
  const int cores =
      experiment.size_for_cores != 0 ? experiment.size_for_cores : detail::usable_cores();
  const std::uint64_t memory = memory_to_size_for(experiment.conditions);
  const std::uint64_t size = size_for(entry, cores, experiment.ceiling ? memory / cores : memory);
  auto workloads = with_source(sized_source(entry, size));
  // Too large for a cache, and still quick.
  constexpr std::uint64_t kMiniatureBytes = 200 << 20;
  const std::uint64_t small = std::min(size, size_for(entry, 1, kMiniatureBytes));
  const auto miniatures = with_source(sized_source(entry, small));
  for (std::size_t index = 0; index < workloads.size() && miniatures.size() == workloads.size();
       ++index) {
    workloads[index].miniature = miniatures[index].source;
    workloads[index].miniature_factor = static_cast<double>(size) / static_cast<double>(small);
  }
  return workloads;
}

void add_workloads(const SuiteEntry& entry, Experiment& experiment, const Listener& listener) {
  require_fit_for_task(entry.workload, experiment.conditions.task);
  if (is_missing_from_corpus(entry.workload.source) ||
      is_missing_from_corpus(entry.workload.within)) {
    listener.warning(
        fmt::format("skipping {}: it is not in {}; POWERSET_CORPUS names the corpus folder",
                    entry.workload.name, corpus_directory().string()));
    return;
  }
  for (const Workload& workload : workloads_of(entry, experiment)) {
    if (listener.interrupted) throw app::Interrupted();
    listener.progress("checking " + workload.name);
    if (workload.source != "-") check_source(workload, experiment.conditions);
    if (std::ranges::count(experiment.workloads, workload.name, &Workload::name) != 0) {
      throw InputError(fmt::format("the workload {} is given twice", workload.name));
    }
    experiment.workloads.push_back(workload);
  }
}

Experiment settle_experiment(const BenchRequest& request, Experiment experiment,
                             const Listener& listener) {
  const std::vector<Guest> guests = parse_guests(request.guests, listener.warning);
  admit_guests(guests, experiment);
  std::vector<SuiteEntry> entries;
  const bool needs_default = request.sources.empty() && experiment.workloads.empty();
  if (!request.suite.empty() || needs_default) {
    std::string encoding;
    for (const auto& [name, value] : request.settings)
      encoding = name == "encoding" ? value : encoding;
    entries =
        parse_suite(detail::read_text(find_suite(request.suite.empty() ? "quick" : request.suite),
                                      encoding, detail::hash_line_end),
                    experiment);
  }
  // Whoever asks for so many repetitions does not expect a suite to add more.
  if (!entries.empty() && std::ranges::any_of(request.settings, [](const auto& setting) {
        return setting.first == "repetitions";
      }))
    experiment.precision = 0;
  for (const auto& [name, value] : request.settings) apply_setting(experiment, name, value);
  add_curves_of(guests, experiment);
  add_entries(request.sources, takes_pairs(experiment.conditions.task), entries);
  if (experiment.threads.empty()) experiment.threads = default_sweep(experiment);
  if (!experiment.algorithms.empty() && experiment.conditions.task != "minimize")
    throw InputError("--algorithm is for --task minimize");
  if (experiment.ranks.empty()) experiment.ranks = experiment.threads;
  experiment.traces = experiment.traces || request.traces;
  if (experiment.traces) experiment.warmups = std::max(1, experiment.warmups);
  check_curves(experiment, listener.warning);

  if (!entries.empty()) experiment.workloads.clear();
  for (SuiteEntry& entry : entries) {
    if (!request.constructions.empty()) entry.constructions = request.constructions;
    try {
      for (const SuiteEntry& each : with_glob_expanded(entry))
        add_workloads(each, experiment, listener);
    } catch (const InputError& error) {
      throw InputError((entry.origin.empty() ? "" : entry.origin + ": ") + error.what());
    }
  }
  if (experiment.workloads.empty()) throw InputError("there is no workload to run");
  return experiment;
}

// The kernel and the node may have changed, so each later run notes its own.
void carry_over(const Json& stored, Json& machine, const Listener& listener) {
  Json resumed = stored.value("resumed", Json::array());
  resumed.push_back(circumstances_of(machine));
  const std::string change = change_of_circumstances(stored, machine);
  for (const char* kept : {"started", "command_line", "kernel", "node", "warnings", "notes"})
    machine[kept] = stored.value(kept, machine[kept]);
  machine["resumed"] = resumed;
  Json& warnings = machine["warnings"];
  if (change.empty() || std::find(warnings.begin(), warnings.end(), change) != warnings.end())
    return;
  listener.warning(change);
  warnings.push_back(change);
}

}  // namespace

BenchResult run_bench(const BenchRequest& request, const Listener& listener) {
  using Mode = ResultsFolder::Mode;
  const bool resumes = request.mode == Mode::kResume && fs::exists(request.folder / "machine.json");
  const Mode mode = request.mode == Mode::kResume && !resumes ? Mode::kNew : request.mode;
  if (request.mode == Mode::kNew) ResultsFolder::require_vacant(request.folder);
  if (mode != request.mode && fs::exists(request.folder) && !fs::is_empty(request.folder)) {
    throw InputError(
        fmt::format("cannot resume {}: it has no machine.json", request.folder.string()));
  }
  const Json stored = resumes ? read_machine(request.folder) : Json();
  Experiment experiment = settle_experiment(
      request, resumes ? stored_experiment(stored, request.folder) : Experiment(), listener);

  std::optional<std::string> input;
  for (Workload& workload : experiment.workloads) {
    if (workload.source != "-") continue;
    if (request.is_dry) throw InputError("--dry-run does not read standard input");
    if (!resumes) {
      input = detail::read_bytes("-");
      parse_automaton(*input, "standard input",
                      CellRequest{workload, experiment.conditions, ""}.source_options().read);
    }
    workload.source = kSpooledInput;
    workload.directory = fs::absolute(request.folder);
  }

  Json machine = describe_machine(experiment);
  machine.update({{"command_line", request.command_line},
                  {"experiment", storable(experiment, request.folder)},
                  {"warnings", Json::array()},
                  {"notes", Json::array()}});
  if (resumes) {
    if (const std::string obstacle = obstacle_to_joining(stored, machine); !obstacle.empty())
      throw InputError(fmt::format("cannot resume {}: {}", request.folder.string(), obstacle));
    carry_over(stored, machine, listener);
  }
  if (request.is_dry) {
    const auto finished = resumes ? read_finished_runs(request.folder) : std::vector<Record>();
    return {.description = describe_sweep(experiment, finished, listener)};
  }
  ResultsFolder folder(request.folder, mode);
  if (input) detail::write_whole_file(request.folder / kSpooledInput, *input);
  const bool sound = run_experiment(experiment, machine, folder, listener);
  return {summarize(folder.runs(), folder.ceiling_runs()), sound, folder.simulated_runs()};
}

}  // namespace powerset::bench
