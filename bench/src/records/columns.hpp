// The columns of a results folder. docs/results.md explains them. New ones go at the end.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace powerset::bench {

inline constexpr int kResultsFormat = 3;

inline constexpr auto kRunColumns = std::to_array<std::string_view>({"workload",
                                                                     "source",
                                                                     "variant",
                                                                     "threads",
                                                                     "repetition",
                                                                     "status",
                                                                     "seconds",
                                                                     "cpu_seconds",
                                                                     "peak_rss_bytes",
                                                                     "nfa_states",
                                                                     "nfa_transitions",
                                                                     "dfa_states",
                                                                     "dfa_transitions",
                                                                     "fingerprint",
                                                                     "prepare_seconds",
                                                                     "expand_seconds",
                                                                     "merge_seconds",
                                                                     "grow_seconds",
                                                                     "wait_seconds",
                                                                     "serial_seconds",
                                                                     "minimize_seconds",
                                                                     "load_seconds",
                                                                     "fingerprint_seconds",
                                                                     "iterations",
                                                                     "threads_requested",
                                                                     "oversubscribed",
                                                                     "encoding",
                                                                     "layers",
                                                                     "mean_layer_width",
                                                                     "max_layer_width",
                                                                     "mean_subset",
                                                                     "max_subset",
                                                                     "lookups",
                                                                     "probes_per_lookup",
                                                                     "failed_cas",
                                                                     "load_imbalance",
                                                                     "ranks",
                                                                     "bytes_exchanged",
                                                                     "task",
                                                                     "series",
                                                                     "parameter",
                                                                     "value",
                                                                     "seed",
                                                                     "note",
                                                                     "search_seconds",
                                                                     "numbering_seconds",
                                                                     "cores",
                                                                     "warm",
                                                                     "start_core",
                                                                     "algorithm",
                                                                     "winner",
                                                                     "within",
                                                                     "answer",
                                                                     "word_length",
                                                                     "round",
                                                                     "page_faults",
                                                                     "context_switches",
                                                                     "disturbed",
                                                                     "major_faults",
                                                                     "preemptions",
                                                                     "system_seconds",
                                                                     "starved_seconds",
                                                                     "stolen_seconds",
                                                                     "cycles",
                                                                     "instructions",
                                                                     "cache_misses",
                                                                     "timed",
                                                                     "process_seconds",
                                                                     "write_seconds",
                                                                     "reduce_seconds",
                                                                     "simulate_seconds",
                                                                     "explore_seconds",
                                                                     "refine_seconds",
                                                                     "rivals_seconds"});

inline constexpr auto kSummaryColumns = std::to_array<std::string_view>({"workload",
                                                                         "variant",
                                                                         "threads",
                                                                         "runs",
                                                                         "median_seconds",
                                                                         "ci_low_seconds",
                                                                         "ci_high_seconds",
                                                                         "speedup",
                                                                         "self_speedup",
                                                                         "efficiency",
                                                                         "karp_flatt",
                                                                         "oversubscribed",
                                                                         "speedup_ci_low",
                                                                         "speedup_ci_high",
                                                                         "self_speedup_ci_low",
                                                                         "self_speedup_ci_high",
                                                                         "amdahl_bound",
                                                                         "weak_efficiency",
                                                                         "status",
                                                                         "min_seconds",
                                                                         "max_seconds",
                                                                         "peak_rss_bytes",
                                                                         "dfa_states",
                                                                         "prepare_seconds",
                                                                         "expand_seconds",
                                                                         "merge_seconds",
                                                                         "grow_seconds",
                                                                         "wait_seconds",
                                                                         "serial_seconds",
                                                                         "minimize_seconds",
                                                                         "bytes_exchanged",
                                                                         "series",
                                                                         "parameter",
                                                                         "value",
                                                                         "seed",
                                                                         "note",
                                                                         "search_seconds",
                                                                         "numbering_seconds",
                                                                         "cores",
                                                                         "threads_requested",
                                                                         "ceiling",
                                                                         "ceiling_ci_low",
                                                                         "ceiling_ci_high",
                                                                         "pairs",
                                                                         "disturbed_runs",
                                                                         "timed",
                                                                         "over_fastest",
                                                                         "over_fastest_ci_low",
                                                                         "over_fastest_ci_high",
                                                                         "load_seconds",
                                                                         "write_seconds",
                                                                         "disturbed",
                                                                         "ceiling_disturbed",
                                                                         "slower_than",
                                                                         "reduce_seconds",
                                                                         "simulate_seconds",
                                                                         "explore_seconds",
                                                                         "refine_seconds",
                                                                         "rivals_seconds"});

// The columns of summary.csv that are medians of the same columns of runs.csv.
inline constexpr auto kMedianColumns = std::to_array<std::string_view>(
    {"peak_rss_bytes", "dfa_states", "prepare_seconds", "expand_seconds", "merge_seconds",
     "grow_seconds", "wait_seconds", "serial_seconds", "minimize_seconds", "bytes_exchanged",
     "search_seconds", "numbering_seconds", "load_seconds", "write_seconds", "reduce_seconds",
     "simulate_seconds", "explore_seconds", "refine_seconds", "rivals_seconds"});

inline constexpr auto kCeilingColumns = std::to_array<std::string_view>(
    {"workload", "variant", "threads", "repetition", "status", "seconds", "iterations", "cores",
     "warm", "threads_requested", "note", "round", "page_faults", "context_switches", "disturbed",
     "starved_seconds"});

inline constexpr auto kSimulatedColumns =
    std::to_array<std::string_view>({"workload",
                                     "variant",
                                     "threads",
                                     "speedup",
                                     "speedup_low",
                                     "speedup_high",
                                     "serial_share",
                                     "serial_wait_share",
                                     "barriers",
                                     "remote_lines_per_task",
                                     "data_lines_per_task",
                                     "tasks",
                                     "work_over_sequential",
                                     "wakings",
                                     "unmappings",
                                     "simulated_seconds",
                                     "traffic_bytes_per_second",
                                     "rounds",
                                     "core_to_core_ns",
                                     "memory_bytes_per_second",
                                     "status",
                                     "note",
                                     "series",
                                     "parameter",
                                     "value",
                                     "seed"});

// Formats 2 and 3 each added columns to the tables, starting with one of these.
inline constexpr auto kFirstColumnsOfFormat2 = std::to_array<std::string_view>({"search_seconds"});
inline constexpr auto kFirstColumnsOfFormat3 = std::to_array<std::string_view>({"round", "pairs"});

// The values of the column `timed`: a call within a process, a whole process, or whatever a
// program has timed itself.
inline constexpr const char* kTimedCall = "call";
inline constexpr const char* kTimedProcess = "process";
inline constexpr const char* kTimedByItself = "reported";
// A whole process too, in a folder where all rows are.
inline constexpr const char* kTimedCommand = "command";

inline constexpr auto kLayerColumns = std::to_array<std::string_view>(
    {"workload", "variant", "run_seconds", "layer", "width", "work_seconds", "span_seconds"});

enum class ColumnKind : std::uint8_t { kText, kNumber, kFlag, kNumberOrName };

// One that a user has added is text.
inline ColumnKind kind_of_column(std::string_view column) {
  constexpr auto kTexts = std::to_array<std::string_view>(
      {"workload", "source", "variant", "status", "fingerprint", "encoding", "task", "series",
       "parameter", "note", "algorithm", "winner", "within", "answer", "timed", "slower_than"});
  const auto is_in = [&](const auto&... lists) {
    return (std::ranges::count(lists, column) + ...) != 0;
  };
  if (is_in(kTexts) || !is_in(kRunColumns, kSummaryColumns, kSimulatedColumns, kLayerColumns))
    return ColumnKind::kText;
  if (column == "oversubscribed" || column == "warm" || column.ends_with("disturbed"))
    return ColumnKind::kFlag;
  return column == "value" || column == "layer" ? ColumnKind::kNumberOrName : ColumnKind::kNumber;
}

}  // namespace powerset::bench
