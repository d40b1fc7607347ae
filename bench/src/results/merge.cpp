#include "results/merge.hpp"

#include <fmt/format.h>

#include <set>

#include "experiment/curves.hpp"
#include "records/columns.hpp"
#include "results/machine.hpp"
#include "results/results_folder.hpp"
#include "results/stored_experiment.hpp"
#include "statistics/summary.hpp"
#include "text/output.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

template <class Values, class Key = std::identity>
void add_missing(Values& to, const Values& more, Key key = {}) {
  for (const auto& value : more) {
    if (std::ranges::count(to, std::invoke(key, value), key) == 0) to.push_back(value);
  }
}

class Merger {
 public:
  void add(const fs::path& folder) {
    folder_ = folder;
    const Json machine = read_machine(folder);
    const Experiment experiment = stored_experiment(machine, folder);
    if (machine_.is_null()) {
      machine_ = machine;
      experiment_ = experiment;
      experiment_.variants.clear();
      experiment_.swept_switches.clear();
    }
    machine_["experiment"] = experiment_;
    if (const std::string obstacle = obstacle_to_joining(machine_, machine); !obstacle.empty())
      refuse(obstacle);
    add_experiment(experiment);
    add_circumstances(machine);
    rounds_before_ = last_round_;
    add_runs(read_runs(folder), runs_);
    if (exists(folder / "ceiling.csv"))
      add_runs(parse_runs(detail::read_text(folder / "ceiling.csv")), ceiling_runs_);
    add_missing(simulated_runs_, read_simulated_runs(folder),
                [](const Record& row) { return CellKey(row); });
    if (exists(folder / "layers.csv")) add_layers(detail::read_text(folder / "layers.csv"));
  }

  std::vector<Record> write(const fs::path& out) {
    if (runs_.empty()) throw InputError("the folders have no rows");
    std::vector<Record> summary = summarize(runs_, ceiling_runs_);
    machine_["experiment"] = storable(experiment_, out);
    machine_["merged"] = parts_;
    machine_["warnings"] = warnings_;
    const ResultsFolder locked(out, ResultsFolder::Mode::kNew);
    write_rows(out / "runs.csv", kRunColumns, runs_);
    write_rows(out / "ceiling.csv", kCeilingColumns, ceiling_runs_);
    write_rows(out / "simulated.csv", kSimulatedColumns, simulated_runs_);
    write_rows(out / "layers.csv", kLayerColumns, layers_);
    write_rows(out / "summary.csv", kSummaryColumns, summary);
    detail::write_whole_file(out / "machine.json", app::to_text(machine_, 2) + "\n");
    return summary;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(
        fmt::format("{} does not belong with the folders before it: {}", folder_.string(), cause));
  }

  void add_experiment(const Experiment& part) {
    add_missing(experiment_.workloads, part.workloads, &Workload::name);
    add_missing(experiment_.variants, curves_of(part));
    add_missing(experiment_.guests, part.guests, &Guest::name);
    add_missing(experiment_.threads, part.threads);
    add_missing(experiment_.ranks, part.ranks);
    if (experiment_.simulated_threads.empty()) experiment_.assumptions = part.assumptions;
    add_missing(experiment_.simulated_threads, part.simulated_threads);
    std::ranges::sort(experiment_.threads);
    std::ranges::sort(experiment_.ranks);
    experiment_.repetitions = std::max(experiment_.repetitions, part.repetitions);
    experiment_.ceiling = experiment_.ceiling || part.ceiling;
  }

  void add_circumstances(const Json& machine) {
    parts_.push_back(circumstances_of(machine));
    const Json warnings = machine.value("warnings", Json::array());
    add_missing(warnings_, {warnings.begin(), warnings.end()});
    for (const Json& note : machine.value("notes", Json::array())) {
      Json& notes = machine_["notes"];
      if (std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(note);
    }
    if (machine.contains("topology")) machine_["topology"].merge_patch(machine["topology"]);
    if (const std::string change = change_of_circumstances(machine_, machine); !change.empty())
      add_missing(warnings_, {Json(change)});
  }

  void add_runs(std::vector<Record> part, std::vector<Record>& all) {
    std::set<std::pair<CellKey, std::string>> timings;
    for (Record& run : part) {
      if (run.text("status") == "ok") {
        // Two runs of ours never agree in all of these.
        const auto timing = timings.emplace(
            run, run.text("seconds") + run.text("cpu_seconds") + run.text("load_seconds"));
        if (&all == &runs_ && earlier_timings_.contains(*timing.first))
          refuse("they have the same rows");
        check_against_witness(run);
      }
      // Rounds of different parts did not run together, and must not be paired.
      if (const int round = round_of(run); round != 0) {
        run.set("round", std::to_string(rounds_before_ + round));
        last_round_ = std::max(last_round_, rounds_before_ + round);
      }
      run.set("repetition", std::to_string(++repetitions_[CellKey(run)]));
      all.push_back(std::move(run));
    }
    earlier_timings_.merge(timings);
  }

  // Counts, since a spreadsheet may have taken a fingerprint for a number.
  void check_against_witness(const Record& run) {
    const Guest* guest = guest_of(run.text("variant"), experiment_);
    if (guest != nullptr ? !guest->is_plugin : is_peer(run.text("variant"))) return;
    const std::string workload = CellKey(run).workload;
    const Record& witness = witnesses_.try_emplace(workload, run).first->second;
    for (const std::string_view column :
         {"nfa_states", "nfa_transitions", "dfa_states", "dfa_transitions"}) {
      if (run.number(column) && witness.number(column) &&
          run.number(column) != witness.number(column))
        refuse(fmt::format("the workload {} has other {}", workload, column));
    }
    const auto is_whole = [](const Record& row) { return row.text("fingerprint").size() == 16; };
    if (is_whole(run) && is_whole(witness) &&
        run.text("fingerprint") != witness.text("fingerprint"))
      refuse(fmt::format("the workload {} has another fingerprint", workload));
    if (run.text("variant") == witness.text("variant") && run.number("warm") &&
        witness.number("warm") && run.number("warm") != witness.number("warm")) {
      refuse(
          fmt::format("the workload {} was timed warm in one and cold in another; give all parts "
                      "a --warm-below far from its time",
                      workload));
    }
  }

  // The layers of a variant are those of one run.
  void add_layers(const detail::Text& text) {
    std::set<std::pair<std::string, std::string>> own;
    for (Record& layer : parse_csv(text, Columns(kLayerColumns).first(2))) {
      const auto key = own.emplace(layer.text("workload"), layer.text("variant")).first;
      if (!with_layers_.contains(*key)) layers_.push_back(std::move(layer));
    }
    with_layers_.merge(own);
  }

  void write_rows(const fs::path& file, Columns columns, const std::vector<Record>& rows) const {
    if (rows.empty()) return;
    // A folder keeps its format, which readers also know by the columns that it lacks.
    const auto drop_from = [&](Columns firsts) {
      columns = {columns.begin(), std::ranges::find_first_of(columns, firsts)};
    };
    if (machine_["format_version"] < 3) drop_from(kFirstColumnsOfFormat3);
    if (machine_["format_version"] < 2) drop_from(kFirstColumnsOfFormat2);
    detail::write_whole_file(file, csv_table(rows, columns));
  }

  fs::path folder_;  // that is being added
  Json machine_;
  Experiment experiment_;
  std::vector<Json> parts_;
  std::vector<Json> warnings_;
  std::vector<Record> runs_;
  std::vector<Record> ceiling_runs_;
  std::vector<Record> simulated_runs_;
  std::vector<Record> layers_;
  int rounds_before_ = 0;  // those of the earlier parts
  int last_round_ = 0;
  std::map<CellKey, int> repetitions_;
  std::map<std::string, Record> witnesses_;  // each workload's first result
  std::set<std::pair<CellKey, std::string>> earlier_timings_;
  std::set<std::pair<std::string, std::string>> with_layers_;
};

}  // namespace

std::vector<Record> merge_folders(const std::vector<fs::path>& parts, const fs::path& out) {
  ResultsFolder::require_vacant(out);
  Merger merger;
  for (const fs::path& part : parts) merger.add(part);
  return merger.write(out);
}

}  // namespace powerset::bench
