#include "running/session.hpp"

#include <fmt/format.h>

#include <set>

#include "app/installation.hpp"
#include "app/subprocess.hpp"
#include "determinize/job.hpp"
#include "experiment/curves.hpp"
#include "experiment/settings.hpp"
#include "experiment/suite.hpp"
#include "experiment/sweep.hpp"
#include "results/machine.hpp"
#include "results/own_files.hpp"
#include "results/stored_experiment.hpp"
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
  if (task != "inclusion") {
    if (!workload.within.empty() || !workload.expected_answer.empty())
      throw InputError("within and included are for --task inclusion");
  } else if (workload.within.empty()) {
    throw InputError(
        "--task inclusion needs pairs: two sources after one another, or a line 'within = ...'");
  } else if (workload.expected_states != 0) {
    throw InputError("--task inclusion builds no DFA, so there are no states to expect");
  } else if (workload.source == "-" || workload.within == "-") {
    throw InputError("--task inclusion does not read standard input");
  }
}

// For inclusion, each two sources are one workload.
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

void add_workloads(const SuiteEntry& entry, Experiment& experiment, const Listener& listener) {
  require_fit_for_task(entry.workload, experiment.conditions.task);
  if (is_missing_from_corpus(entry.workload.source) ||
      is_missing_from_corpus(entry.workload.within)) {
    listener.warning(
        fmt::format("skipping {}: it is not in {}; POWERSET_CORPUS names the corpus folder",
                    entry.workload.name, corpus_directory().string()));
    return;
  }
  Workload sized = entry.workload;
  if (entry.size_per_core != 0) {
    const int cores =
        experiment.size_for_cores != 0 ? experiment.size_for_cores : detail::usable_cores();
    const std::uint64_t memory = memory_to_size_for(experiment.conditions);
    sized.source = sized_source(entry, cores, experiment.ceiling ? memory / cores : memory);
  }
  for (const Workload& workload :
       expand_workload(sized, entry.constructions, experiment.threads, experiment.algorithms)) {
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
  for (const auto& [name, value] : request.settings) apply_setting(experiment, name, value);
  add_entries(request.sources, experiment.conditions.task == "inclusion", entries);
  if (experiment.threads.empty()) experiment.threads = default_sweep(detail::requested_threads({}));
  if (!experiment.algorithms.empty() && experiment.conditions.task != "minimize")
    throw InputError("--algorithm is for --task minimize");
  if (experiment.ranks.empty()) experiment.ranks = experiment.threads;
  experiment.traces = experiment.traces || request.traces;
  if (experiment.traces) experiment.warmups = std::max(1, experiment.warmups);
  std::set<std::string> warnings;
  for (const std::string& curve : curves_of(experiment)) {
    for (const std::string& warning : check_switches(switches_of(curve))) {
      if (warnings.insert(warning).second) listener.warning(warning);
    }
    const std::string variant(variant_of(curve).name);
    if (runs_on_ranks(variant) || is_peer(variant)) app::helper_program(variant);
    if (runs_on_ranks(variant) && experiment.conditions.task != "determinize")
      throw InputError("variant " + variant + " can only determinize");
    if (is_peer(variant) && experiment.conditions.task == "inclusion")
      throw InputError("variant " + variant + " cannot check inclusion");
  }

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
  for (const char* kept : {"started", "command_line", "kernel", "node", "warnings"})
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
    if (!resumes) {
      input = detail::read_bytes("-");
      parse_automaton(*input, "standard input",
                      CellRequest{workload, experiment.conditions, ""}.source_options().read);
    }
    workload.source = kSpooledInput;
    workload.directory = fs::absolute(request.folder);
  }

  Json machine = describe_machine(experiment.conditions.pin);
  machine.update({{"command_line", request.command_line},
                  {"experiment", storable(experiment, request.folder)},
                  {"warnings", Json::array()}});
  if (resumes) {
    if (const std::string obstacle = obstacle_to_joining(stored, machine); !obstacle.empty())
      throw InputError(fmt::format("cannot resume {}: {}", request.folder.string(), obstacle));
    carry_over(stored, machine, listener);
  }
  ResultsFolder folder(request.folder, mode);
  if (input) detail::write_whole_file(request.folder / kSpooledInput, *input);
  const bool sound = run_experiment(experiment, machine, folder, listener);
  return {summarize(folder.runs(), folder.ceiling_runs()), sound};
}

}  // namespace powerset::bench
