#include "measuring/signs.hpp"

#include <linux/perf_event.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "app/placement.hpp"
#include "system/clock.hpp"
#include "system/system_files.hpp"

namespace powerset::bench {
namespace {

double in_seconds(timeval time) {
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
}

// For each of this process's cores, the clock ticks that a hypervisor has taken from it.
std::vector<double> stolen_ticks() {
  constexpr int kWordsBeforeSteal = 8;
  const std::vector<int> cores = app::cores_at_start().members();
  std::vector<double> ticks(cores.size());
  std::ifstream stat("/proc/stat");
  for (std::string line; std::getline(stat, line) && line.starts_with("cpu");) {
    if (line[3] == ' ') continue;
    const auto core = std::ranges::find(cores, std::strtol(&line[3], nullptr, 10));
    if (core == cores.end()) continue;
    ticks[core - cores.begin()] =
        static_cast<double>(detail::number_in(line, "", kWordsBeforeSteal).value_or(0));
  }
  return ticks;
}

// It is not known where the threads ran, so they are taken to have been on the cores that lost
// most. A count may have stepped over a tick by next to nothing, so one tick is not believed.
double stolen_since(const std::vector<double>& before, int threads) {
  std::vector<double> lost = stolen_ticks();
  for (std::size_t core = 0; core < lost.size(); ++core) lost[core] -= before[core];
  std::ranges::sort(lost, std::greater());
  lost.resize(threads);
  double ticks = 0;
  for (const double each : lost) ticks += std::max(0.0, each - 1);
  return ticks / static_cast<double>(sysconf(_SC_CLK_TCK));
}

}  // namespace

Signs::Signs(int threads, std::function<double()> children_starved)
    : threads_(threads),
      children_starved_(std::move(children_starved)),
      counters_{{{PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES},
                 {PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS},
                 {PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES}}} {}

double Signs::starved_so_far() {
  if (children_starved_) return children_starved_();
  starvation_.look_at(getpid());
  return starvation_.seconds();
}

void Signs::begin_block() {
  sums_ = {};
  stolen_before_ = stolen_ticks();
  starved_before_ = starved_so_far();
  block_start_ = detail::now();
}

void Signs::add_reading(double sign) {
  rusage usage{};
  getrusage(children_starved_ ? RUSAGE_CHILDREN : RUSAGE_SELF, &usage);
  sums_.faults += sign * static_cast<double>(usage.ru_minflt + usage.ru_majflt);
  sums_.major_faults += sign * static_cast<double>(usage.ru_majflt);
  sums_.switches += sign * static_cast<double>(usage.ru_nvcsw + usage.ru_nivcsw);
  sums_.preemptions += sign * static_cast<double>(usage.ru_nivcsw);
  sums_.user_seconds += sign * in_seconds(usage.ru_utime);
  sums_.system_seconds += sign * in_seconds(usage.ru_stime);
  for (std::size_t index = 0; index < counters_.size(); ++index)
    sums_.counts.at(index) += sign * counters_.at(index).value().value_or(NAN);
}

app::Json Signs::end_block(double calls, double seconds) {
  // The block also holds what is done between the calls, which gets its share of the losses.
  const double share_of_a_call = seconds / (detail::now() - block_start_);
  const auto count = [&](double sum) { return std::llround(sum / calls); };
  const auto microseconds = [](double time) { return std::abs(std::round(time * 1e6)) / 1e6; };
  app::Json fields = {{"page_faults", count(sums_.faults)},
                      {"major_faults", count(sums_.major_faults)},
                      {"context_switches", count(sums_.switches)},
                      {"preemptions", count(sums_.preemptions)},
                      {"system_seconds", microseconds(sums_.system_seconds / calls)},
                      {"starved_seconds", (starved_so_far() - starved_before_) * share_of_a_call},
                      {"stolen_seconds", stolen_since(stolen_before_, threads_) * share_of_a_call}};
  if (children_starved_)
    fields["cpu_seconds"] = (sums_.user_seconds + sums_.system_seconds) / calls;
  constexpr std::array kCounted = {"cycles", "instructions", "cache_misses"};
  for (std::size_t index = 0; index < counters_.size(); ++index) {
    if (const double sum = sums_.counts.at(index); !std::isnan(sum))
      fields[kCounted.at(index)] = count(sum);
  }
  return fields;
}

}  // namespace powerset::bench
