// Runs a cell's process, which never outlives this one. Children get the cores that this process
// started with.
#pragma once

#include <atomic>
#include <string>
#include <vector>

namespace powerset::app {

// Thrown once the interrupt flag is seen.
struct Interrupted : std::exception {};

struct ProcessResult {
  std::string output;  // its last few megabytes
  bool timed_out = false;
  std::string failure;  // how it ended, unless with status 0
};

// `environment` adds NAME=value pairs. Standard error is shared with this process.
ProcessResult run_process(const std::vector<std::string>& command,
                          const std::vector<std::string>& environment, double timeout_seconds,
                          const std::atomic<bool>& interrupted);

// How a process with this wait status ended. Empty for status 0.
std::string failure_of(int status);
// As exec takes them. They point into the strings.
std::vector<char*> c_strings(const std::vector<std::string>& strings);

// Replaces this process. Throws IoError if it cannot.
[[noreturn]] void exec_process(const std::vector<std::string>& command);

}  // namespace powerset::app
