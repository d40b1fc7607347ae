// What to measure. machine.json keeps it, so that --resume needs nothing else.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "app/json.hpp"
#include "determinize/variants/registry.hpp"
#include "powerset/operations.hpp"
#include "powerset/source.hpp"

namespace powerset::bench {

using app::Json;
using detail::kBaseVariant;

// How patterns are read, beside their syntax. An experiment's switches add to a workload's.
struct PatternSwitches {
  bool unicode = false;
  bool utf8 = false;
  bool search = false;
  bool skip_unsupported = false;
};

// Flags of the program that the harness only passes on, such as report or track. Where one may be
// repeated, its values stand between blanks. A flag without a value has "true".
using PassedFlags = std::map<std::string, std::string>;

struct Workload {
  std::string name;
  std::string source;
  std::string directory{};            // where its relative paths start; empty: the current one
  std::uint64_t expected_states = 0;  // 0: unknown
  std::string construction = "thompson";
  // Its place in a sweep: workloads of one series and value differ only in their seed.
  std::string series{};
  std::string parameter{};
  std::string value{};
  std::string seed{};
  int only_threads = 0;  // weak scaling: the one thread count that this size is for
  std::string syntax{};  // empty: the experiment's
  PatternSwitches switches{};
  std::string algorithm{};  // of minimizing; empty: hopcroft
  // Inclusion: the source that should have all words of the first, and whether it has (yes or no).
  std::string within{};
  std::string expected_answer{};  // empty: unknown
  PassedFlags flags{};            // they win over the experiment's
  // For estimates, and not stored: a source of the same kind that is so many times smaller.
  std::string miniature{};
  double miniature_factor = 1;
};

// What must not change between the rows of one folder.
struct Conditions {
  std::string task = "determinize";
  std::string pin = "none";
  double min_time = 0.05;   // a shorter run is repeated until it fills this many seconds
  double warm_below = 0.5;  // if `sequential` is shorter, every first run is only a warm-up
  std::uint64_t max_states = 0;
  std::uint64_t max_memory_bytes = 0;
  double timeout_seconds = 600;
  std::string format{};
  std::string encoding{};
  std::string symbols{};
  std::string att_labels{};
  std::string syntax = "standard";
  bool has_alphabet = false;
  std::string alphabet{};
  std::string att_start{};
  std::string epsilon{};
  std::size_t index = 0;
  PatternSwitches switches{};
  PassedFlags flags{};
};

// Somebody else's variant: a program that --peer names, or a library that --plugin names.
struct Guest {
  std::string name{};
  bool is_plugin = false;
  std::string format{};    // of a peer's files
  std::string identity{};  // a hash of the command or of the library
  // A peer's words, or a plugin's path. It is never stored, so a folder cannot make us run
  // anything.
  std::vector<std::string> command{};
  bool may_be_simulated = false;  // as far as its file shows; not stored either
};

// The machine that --simulate assumes.
struct Assumptions {
  double core_to_core_ns = 0;       // 0: as measured here
  double bytes_per_second = 200e9;  // of the memory; 0: no cap
};

std::vector<std::string> swept_variants();

struct Experiment {
  std::vector<Workload> workloads{};
  std::vector<std::string> variants = swept_variants();
  std::vector<int> threads{};
  std::vector<int> ranks{};
  int repetitions = 7;
  int warmups = 1;
  double precision = 0;  // an interval's half-width over its estimate; 0: none asked for
  double budget_seconds = 300;
  double cell_budget_seconds = 0;  // a cell stops repeating before it passes this; 0: never
  bool ceiling = true;
  bool traces = false;
  Conditions conditions{};
  std::vector<std::string> algorithms{};  // each makes a workload of its own
  std::map<std::string, std::vector<std::string>> swept_switches{};
  bool names_base = false;  // it was among the variants asked for, so switches are swept on it too
  int size_for_cores = 0;   // 0: the usable ones
  bool reruns = true;       // a disturbed repetition is followed by another
  std::vector<Guest> guests{};
  std::vector<int> simulated_threads{};
  Assumptions assumptions{};
};

// Whether a process's first run is only a warm-up. The first run of a workload settles it for all.
enum class Warming : std::uint8_t { kByOwnTime, kWarm, kCold };

// In place of a variant: as many `sequential` runs at once as there are threads, each in a process.
inline constexpr std::string_view kIndependentRuns = "independent";

// One repetition of one cell, as its process gets it.
struct CellRequest {
  [[nodiscard]] SourceOptions source_options() const;
  // Operand 1 is the source `within`.
  [[nodiscard]] Nfa load(std::size_t operand = 0) const;
  // Empty if it is not given.
  [[nodiscard]] std::string flag(const std::string& name) const;
  [[nodiscard]] PassedFlags flags() const;
  // For a name in the workload's source or flags.
  [[nodiscard]] std::string path_of(const std::string& file) const;
  [[nodiscard]] bool is_ceiling() const { return variant == kIndependentRuns; }
  [[nodiscard]] bool is_guest() const { return !guest.name.empty(); }
  [[nodiscard]] bool runs_command() const { return is_guest() && !guest.is_plugin; }
  [[nodiscard]] bool times_whole_command() const { return conditions.task == "command"; }
  // It checks its own result, whose states may rightly differ from ours.
  [[nodiscard]] bool is_of_peer() const;
  [[nodiscard]] bool needs_helper() const;
  [[nodiscard]] std::string pin() const;

  Workload workload;
  Conditions conditions;
  std::string variant;  // or the name of a curve
  int threads = 1;      // for `mpi`, ranks
  std::string trace_path{};
  Warming warming = Warming::kByOwnTime;
  std::size_t turn = 0;       // the rounds before this one
  double budget_seconds = 0;  // if set, a first call that leaves no room for a second one counts
  Guest guest{};
  std::vector<std::string> command{};  // the guest's, which its own JSON leaves out
  std::string scratch{};               // an empty folder for a peer's files
  double trial_seconds = 0;  // if set, one call of at most so long, which says how far it got
  int simulated_rounds = 0;  // if set, the threads are logical ones
  Assumptions assumptions{};
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(PatternSwitches, unicode, utf8, search,
                                                skip_unsupported)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Workload, name, source, directory, expected_states,
                                                construction, series, parameter, value, seed,
                                                only_threads, syntax, switches, algorithm, within,
                                                expected_answer, flags)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Conditions, task, pin, min_time, warm_below,
                                                max_states, max_memory_bytes, timeout_seconds,
                                                format, encoding, symbols, att_labels, syntax,
                                                has_alphabet, alphabet, att_start, epsilon, index,
                                                switches, flags)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Assumptions, core_to_core_ns, bytes_per_second)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Guest, name, is_plugin, format, identity)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Experiment, workloads, variants, threads, ranks,
                                                repetitions, warmups, precision, budget_seconds,
                                                cell_budget_seconds, ceiling, traces, conditions,
                                                algorithms, swept_switches, names_base,
                                                size_for_cores, reruns, guests, simulated_threads,
                                                assumptions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CellRequest, workload, conditions, variant, threads, trace_path,
                                   warming, turn, budget_seconds, guest, command, scratch,
                                   trial_seconds, simulated_rounds, assumptions)

// Both are about the variants of variants.csv, and false for any other name.
bool is_peer(const std::string& variant);
bool runs_on_ranks(const std::string& variant);

// Sources may start with this. It stands for the variable, whose default is the folder
// that scripts/corpus.sh fills.
inline constexpr std::string_view kCorpusPrefix = "$POWERSET_CORPUS/";
std::filesystem::path corpus_directory();
std::string with_corpus_path(std::string source);

}  // namespace powerset::bench
