#include "simulating/work_clock.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "system/clock.hpp"
#include "system/pages.hpp"

namespace powerset::bench {
namespace {

using detail::real_now;

// Reading the processor time takes a call to the system, and no thread loses its core for less.
constexpr double kShortestLoss = 10e-6;

}  // namespace

WorkClock::WorkClock() {
  for (int trial = 0; trial < 100; ++trial) {
    const double before = real_now();
    reading_cost_ = std::min(reading_cost_, real_now() - before);
  }
}

void WorkClock::start() {
  double time = real_now();
  if (time - changed_at_ > kShortestLoss) {
    lost_seconds(time);
    time = real_now();
  }
  changed_at_ = time;
}

double WorkClock::stop() {
  const double time = real_now();
  const double seconds = time - std::exchange(changed_at_, time) - reading_cost_;
  return std::max(0.0, seconds > kShortestLoss ? seconds - lost_seconds(time) : seconds);
}

double WorkClock::lost_seconds(double time) {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  const double lag =
      time - static_cast<double>(used.tv_sec) - static_cast<double>(used.tv_nsec) / 1e9;
  const double lost = lag - std::exchange(lag_, lag);
  return lost > kShortestLoss ? lost : 0;
}

void WorkClock::stock_pages(std::size_t bytes) {
  constexpr std::size_t kPage = detail::Pages::kHugePage;
  constexpr std::size_t kMostBytes = 1 << 30;
  bytes = std::min(bytes, kMostBytes) + kPage;
  void* mapped = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return;
  madvise(mapped, bytes, MADV_HUGEPAGE);
  for (std::size_t offset = 0; offset < bytes; offset += kPage)
    static_cast<volatile char*>(mapped)[offset] = 1;
  munmap(mapped, bytes);
}

}  // namespace powerset::bench
