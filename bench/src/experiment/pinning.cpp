#include "experiment/pinning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>

#include "text/choice.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// The variable by which the user has chosen places. Null if there is none.
const char* users_places() {
  for (const char* name : {"OMP_PLACES", "GOMP_CPU_AFFINITY"}) {
    if (!variable(name).empty()) return name;
  }
  return nullptr;
}

std::string binding_of(const std::string& pin) { return pin == "spread" ? pin : "close"; }

}  // namespace

std::string parse_pin(std::string_view name) {
  return detail::choose_word({kUnpinned, "close", "spread", "cores", "sockets", "threads"}, "pin",
                             name);
}

bool lists_places(const std::string& pin) { return pin == "cores" || fill_of(pin) != Fill::kCores; }

Fill fill_of(const std::string& pin) {
  if (pin == "sockets") return Fill::kSockets;
  return pin == "threads" ? Fill::kThreads : Fill::kCores;
}

std::vector<std::string> pin_environment(const std::string& pin) {
  if (pin == kUnpinned) return {};
  std::vector<std::string> variables{"OMP_PROC_BIND=" + binding_of(pin)};
  if (lists_places(pin)) {
    variables.push_back(
        fmt::format("OMP_PLACES={{{}}}", fmt::join(Topology::get().order(fill_of(pin)), "},{")));
  } else if (users_places() == nullptr) {
    variables.emplace_back("OMP_PLACES=cores");
  }
  return variables;
}

std::vector<std::string> check_against_environment(const std::string& pin) {
  std::vector<std::string> warnings;
  if (pin == kUnpinned) return warnings;
  if (const char* places = users_places()) {
    if (lists_places(pin)) {
      throw InputError(
          fmt::format("--pin {} would replace your {}; unset that, or use --pin close or spread, "
                      "which keep it",
                      pin, places));
    }
    warnings.push_back(fmt::format("--pin {} places the threads within your {}={}", pin, places,
                                   variable(places)));
  }
  if (const std::string binding = variable("OMP_PROC_BIND");
      !binding.empty() && detail::ascii_lower(binding) != binding_of(pin))
    warnings.push_back(fmt::format("--pin {} replaces your OMP_PROC_BIND={}", pin, binding));
  return warnings;
}

}  // namespace powerset::bench
