#include "running/disturbance.hpp"

#include <fmt/format.h>

#include "statistics/summary.hpp"

namespace powerset::bench {

std::string disturbance_of(const Record& run, const Sample& earlier_system_seconds) {
  constexpr double kMostLostShare = 0.05;
  // Waking a thread takes some of this on the calmest machine.
  constexpr double kUnavoidableSeconds = 0.002;
  // The system samples its own time, in ticks of up to 10 ms.
  constexpr double kTwoTicks = 0.02;
  const auto value = [&](std::string_view column) { return run.number(column).value_or(0); };
  const auto share_of = [&](double seconds) {
    return seconds / (whole_seconds(run) * value("threads"));
  };
  if (value("major_faults") > 0) return "pages had to be read from the disk";

  // More threads than cores keep each other waiting, which is what such a cell measures.
  const double lost =
      value("stolen_seconds") + (value("oversubscribed") != 0 ? 0 : value("starved_seconds"));
  if (share_of(lost) > kMostLostShare && lost * value("iterations") > kUnavoidableSeconds)
    return fmt::format("its threads had no core for {:.0f}% of their time", 100 * share_of(lost));

  // A page that a hypervisor has reclaimed is one fault like any other, but a far longer one.
  if (earlier_system_seconds.empty() || value("page_faults") == 0) return "";
  const double usual = median(earlier_system_seconds);
  const double surplus = value("system_seconds") - usual;
  if (surplus > usual && share_of(surplus) > kMostLostShare &&
      surplus * value("iterations") > kTwoTicks)
    return fmt::format("the system took {:.0f} ms more than usual to supply its pages",
                       1000 * surplus);
  return "";
}

}  // namespace powerset::bench
