#include "running/disturbance.hpp"

#include <fmt/format.h>

#include "statistics/summary.hpp"

namespace powerset::bench {

std::string disturbance_of(const Record& run) {
  constexpr double kMostLostShare = 0.05;
  // Waking a thread takes some of this on the calmest machine.
  constexpr double kUnavoidableSeconds = 0.002;
  const auto value = [&](std::string_view column) { return run.number(column).value_or(0); };
  if (value("major_faults") > 0) return "pages had to be read from the disk";
  // More threads than cores keep each other waiting, which is what such a cell measures.
  const double lost =
      value("stolen_seconds") + (value("oversubscribed") != 0 ? 0 : value("starved_seconds"));
  const double share = lost / (whole_seconds(run) * value("threads"));
  if (share > kMostLostShare && lost * value("iterations") > kUnavoidableSeconds)
    return fmt::format("its threads had no core for {:.0f}% of their time", 100 * share);
  return "";
}

}  // namespace powerset::bench
