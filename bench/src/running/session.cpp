#include "running/session.hpp"

#include <fmt/format.h>

#include "app/installation.hpp"
#include "app/subprocess.hpp"
#include "experiment/curves.hpp"
#include "experiment/feasibility.hpp"
#include "experiment/settings.hpp"
#include "experiment/suite.hpp"
#include "experiment/sweep.hpp"
#include "experiment/tasks.hpp"
#include "results/machine.hpp"
#include "results/own_files.hpp"
#include "results/stored_experiment.hpp"
#include "running/dry_run.hpp"
#include "statistics/summary.hpp"
#include "system/cgroups.hpp"
#include "system/resources.hpp"
#include "text/input_file.hpp"
#include "text/output.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

// Reports bad input now, and once, and not from every process of the sweep.
void check_source(const Workload& workload, const Conditions& conditions) {
  try {
    const CellRequest request{workload, conditions, kBaseVariant};
    static_cast<void>(request.load());
    if (!workload.within.empty()) static_cast<void>(request.load(1));
    if (!request.flag("words").empty())
      const detail::InputFile readable(request.path_of(request.flag("words")));
  } catch (const LimitError&) {
    return;  // its cells will record the limit
  }
}

bool is_missing_from_corpus(const std::string& source) {
  return source.starts_with(kCorpusPrefix) &&
         !fs::exists(corpus_directory() / source.substr(kCorpusPrefix.size()));
}

// Empty unless the source names one of the system's that is not there.
std::string missing_word_list(const std::string& source) {
  const std::size_t begin = source.find("file=/usr/share/dict/");
  if (begin == std::string::npos) return "";
  const std::string rest = source.substr(source.find('/', begin));
  const std::string list = rest.substr(0, rest.find(','));
  return fs::exists(list) ? "" : list;
}

// A suite may name a peer that this build lacks. One that is asked for by a flag is an error.
void drop_missing_helpers(Experiment& experiment, const Listener& listener) {
  std::erase_if(experiment.variants, [&](const std::string& curve) {
    try {
      if (guest_of(curve, experiment) == nullptr && (is_peer(curve) || runs_on_ranks(curve)))
        app::helper_program(std::string(plain_name(curve)));
      return false;
    } catch (const InputError& error) {
      listener.warning(fmt::format("skipping a variant of the suite: {}", error.what()));
      return true;
    }
  });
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
  std::vector<int> threads;
  std::ranges::set_union(experiment.threads, experiment.simulated_threads,
                         std::back_inserter(threads));
  const auto with_source = [&](std::string source) {
    Workload workload = entry.workload;
    workload.source = std::move(source);
    return expand_workload(workload, entry.constructions, threads, experiment.algorithms);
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
  check_peers_against({entry.workload, experiment.conditions, kBaseVariant}, experiment);
  require_fit_for_task({entry.workload, experiment.conditions, kBaseVariant});
  if (is_missing_from_corpus(entry.workload.source) ||
      is_missing_from_corpus(entry.workload.within)) {
    listener.warning(
        fmt::format("skipping {}: it is not in {}. scripts/corpus.sh fills that folder, and "
                    "POWERSET_CORPUS names another",
                    entry.workload.name, corpus_directory().string()));
    return;
  }
  if (const std::string list = missing_word_list(entry.workload.source);
      !list.empty() && !entry.origin.empty()) {
    listener.warning(
        fmt::format("skipping {}: this system has no word list {}", entry.workload.name, list));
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
  if (!entries.empty() && std::ranges::count(request.settings, "variants",
                                             &std::pair<std::string, std::string>::first) == 0)
    drop_missing_helpers(experiment, listener);
  // Whoever asks for so many repetitions does not expect a suite to add more.
  if (!entries.empty() && std::ranges::any_of(request.settings, [](const auto& setting) {
        return setting.first == "repetitions";
      }))
    experiment.precision = 0;
  for (const auto& [name, value] : request.settings) apply_setting(experiment, name, value);
  add_curves_of(guests, experiment);
  add_entries(request.sources,
              operation_of(CellRequest{{}, experiment.conditions, kBaseVariant}).operands == 2,
              entries);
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
