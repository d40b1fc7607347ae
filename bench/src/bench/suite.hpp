// Suite files: settings, then one [section] for each workload. docs/benchmarking.md has an example.
#pragma once

#include <string>
#include <vector>

#include "bench/experiment.hpp"
#include "text/text.hpp"

namespace powerset::bench {

struct SuiteEntry {
  Workload workload;  // its source may hold sweeps
  std::string constructions{};
  std::string origin{};  // file and line, for messages
};

// Applies the suite's settings to the experiment, and returns its workloads.
std::vector<SuiteEntry> parse_suite(const detail::Text& text, Experiment& experiment);

// A file of that name, or else one of the suites that come with the program.
std::string find_suite(const std::string& name);

}  // namespace powerset::bench
