// Suite files: settings, then one [section] for each workload. docs/benchmarking.md has an example.
#pragma once

#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "text/text.hpp"

namespace powerset::bench {

struct SuiteEntry {
  Workload workload;  // its source may hold sweeps
  std::string constructions{};
  std::string origin{};  // file and line, for messages
  // For a source with $SIZE or $LOG2_SIZE: the size that each core should get, and its memory.
  std::uint64_t size_per_core = 0;
  std::uint64_t bytes_per_size = 1;
};

// The largest power of two that the cores ask for, and that fits into the bytes.
std::uint64_t size_for(const SuiteEntry& entry, int cores, std::uint64_t bytes_of_a_run);
std::string sized_source(const SuiteEntry& entry, std::uint64_t size);

// Applies the suite's settings to the experiment, and returns its workloads.
std::vector<SuiteEntry> parse_suite(const detail::Text& text, Experiment& experiment);

// A file of that name, or else one of the suites that come with the program.
std::string find_suite(const std::string& name);

// A source that is a pattern of paths becomes one entry for each file. Any other entry stays as it
// is.
std::vector<SuiteEntry> with_glob_expanded(const SuiteEntry& entry);

}  // namespace powerset::bench
