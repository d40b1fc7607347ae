#include "measuring/counters.hpp"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "measuring/processes.hpp"

namespace powerset::bench {

Counter::Counter(std::uint32_t type, std::uint64_t event) {
  perf_event_attr wanted{};
  wanted.size = sizeof wanted;
  wanted.type = type;
  wanted.config = event;
  wanted.read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING;
  wanted.inherit = wanted.exclude_kernel = wanted.exclude_hv = 1;
  for (const pid_t thread : threads_of_process(getpid())) {
    const auto file = syscall(SYS_perf_event_open, &wanted, thread, -1, -1, PERF_FLAG_FD_CLOEXEC);
    if (file < 0) {
      close_all();
      return;
    }
    files_.push_back(static_cast<int>(file));
  }
}

Counter::~Counter() { close_all(); }

void Counter::close_all() {
  for (const int file : files_) close(file);
  files_.clear();
}

std::optional<double> Counter::value() const {
  if (files_.empty()) return std::nullopt;
  double sum = 0;
  for (const int file : files_) {
    struct {
      std::uint64_t count, enabled, running;
    } reading{};
    if (read(file, &reading, sizeof reading) != sizeof reading ||
        reading.running < reading.enabled - reading.enabled / 100)
      return std::nullopt;
    sum += static_cast<double>(reading.count);
  }
  return sum;
}

}  // namespace powerset::bench
