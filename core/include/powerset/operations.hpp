// All operations by name, with what a program needs to offer them to its own users. The commands,
// the Python module and the harness are built on this table.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>
#include "powerset/language.hpp"

namespace powerset {

namespace detail {
struct Statistics;
}

struct Parameter {
  enum class Type : std::uint8_t { kWord, kInteger, kFlag, kWords };

  std::string_view name;
  Type type;
  std::string_view value;  // what the help calls it
  std::string_view help;
  bool is_positional = false;  // in a language that has such arguments, it may follow the operands
};

struct Operation {
  enum class Gives : std::uint8_t { kNfa, kDfa, kVerdict, kPattern };

  std::string_view name;
  std::size_t operands;
  Gives gives;
  std::string_view summary;
  std::string_view example;  // of a command's arguments
  std::span<const Parameter> parameters{};
  std::string_view denial{};  // what a question's no is called; its yes is its name
};

std::vector<Operation> operations();

// The values of parameters, such as {{"algorithm", "hopcroft"}}. A flag counts if it is there.
using ParameterValues = std::multimap<std::string, std::string, std::less<>>;

struct Result {
  // One of these three, as the operation says.
  std::optional<Automaton> automaton{};
  Verdict verdict{};
  std::string pattern{};

  std::string winner{};  // of `minimize`: the algorithm that gave the DFA
  int threads = 1;       // of that and of `determinize`: as OpenMP and the system gave them
  double seconds = 0;    // the wall time of the whole call
  std::vector<RouteStep> route{};  // of `determinize`
  std::shared_ptr<const detail::Statistics> statistics{};
};

// Throws InputError for a name or a parameter that the table lacks, or another number of operands.
Result perform(std::string_view operation, std::span<const Automaton> operands,
               const ParameterValues& parameters = {}, const Options& options = {});

}  // namespace powerset
