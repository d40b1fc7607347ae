// A command's description, and its parsed command line. Only arguments.cpp sees cxxopts.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace powerset::cli {

// The exit statuses.
enum Status : std::uint8_t {
  kDone = 0,
  kNo = 1,
  kBadInput = 2,
  kLimit = 3,
  kFailure = 4,
  kInterrupted = 130
};

struct Flag {
  std::string names;  // "threads", or "o,output"
  std::string value;  // what the help calls its value; empty for a switch
  std::string help;
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

struct Arguments {
  [[nodiscard]] bool has(const std::string& name) const { return values.contains(name); }
  [[nodiscard]] std::string get(const std::string& name, const std::string& fallback = "") const {
    return has(name) ? values.at(name) : fallback;
  }
  // For a flag that may be repeated, in the order given.
  [[nodiscard]] std::vector<std::string> get_all(const std::string& name) const;

  std::string command;
  std::vector<std::string> operands;
  std::map<std::string, std::string> values;
  std::vector<std::string> words;                        // the whole command line
  std::multimap<std::string, std::string> all_values{};  // with each of a repeated flag
};

struct Command {
  static constexpr std::size_t kAny = SIZE_MAX;

  std::string name;
  std::string operands;  // as the usage line shows them
  std::size_t least_operands;
  std::size_t most_operands;
  std::string summary;
  std::vector<FlagGroup> groups;
  std::vector<std::string> examples;
  int (*run)(const Arguments&);
};

// `words` starts with the program and the command. Throws InputError for bad usage.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);
std::string help_text(const Command& command);

}  // namespace powerset::cli
