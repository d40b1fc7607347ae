#include "running/disturbance.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "statistics/summary.hpp"

namespace powerset::bench {

std::string disturbance_of(const Record& run, const Sample& earlier_system_seconds) {
  constexpr double kMostLostShare = 0.05;
  // Waking a thread takes some of this on the calmest machine.
  constexpr double kUnavoidableSeconds = 0.002;
  // The system samples its own time, in ticks of up to 10 ms.
  constexpr double kTwoTicks = 0.02;
  constexpr double kSlowestReadSeconds = 0.01;
  const auto value = [&](std::string_view column) { return run.number(column).value_or(0); };
  const double available = whole_seconds(run) * value("threads");
  const auto share_of = [&](double seconds) { return seconds / available; };
  if (share_of(value("major_faults") * kSlowestReadSeconds) > kMostLostShare)
    return "pages had to be read from the disk";

  // Threads that take turns wait for each other while the core works, which loses nothing.
  const double unused = std::max(0.0, available - value("cpu_seconds"));
  // More threads than cores keep each other waiting, which is what such a cell measures.
  const double starved =
      value("oversubscribed") != 0 ? 0 : std::min(value("starved_seconds"), unused);
  const double lost = value("stolen_seconds") + starved;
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
