// One `bench` command: settles the experiment from the suite, the flags and a resumed folder,
// checks every source, and only then touches the folder.
#pragma once

#include <string>
#include <vector>

#include "experiment/guests.hpp"
#include "running/runner.hpp"

namespace powerset::bench {

struct BenchRequest {
  std::vector<std::string> sources;
  std::string suite;
  std::vector<std::pair<std::string, std::string>> settings;  // they override the suite's
  std::string constructions;
  bool traces = false;
  std::filesystem::path folder;
  ResultsFolder::Mode mode = ResultsFolder::Mode::kNew;
  std::string command_line;
  GuestFlags guests{};
  bool is_dry = false;  // it only describes the sweep, and writes nothing
};

struct BenchResult {
  std::vector<Record> summary{};
  bool sound = true;  // no mismatch and no crash
  std::vector<Record> simulated{};
  std::string description{};  // of a dry run
};

BenchResult run_bench(const BenchRequest& request, const Listener& listener);

}  // namespace powerset::bench
