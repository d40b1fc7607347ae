#include "app/watchdog.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>

#include "system/clock.hpp"
#include "system/resources.hpp"
#include "text/output.hpp"

namespace powerset::app {
namespace {

std::atomic<const Watchdog::Orders*> standing_orders = nullptr;
std::atomic<double> watched_deadline = 0;
timer_t watch_timer;
bool has_watch_timer = false;
double fastest_bytes_per_second = 0;

// Far from the limit, it looks so seldom that no measurement notices.
void look_again(std::uint64_t room) {
  const double seconds =
      std::clamp(static_cast<double>(room) / fastest_bytes_per_second, 5e-4, 0.05);
  const itimerspec once{{}, {0, static_cast<long>(seconds * 1e9)}};
  timer_settime(watch_timer, 0, &once, nullptr);
}

void look_at_limits(int /*signal*/) {
  const int interrupted_errno = errno;
  std::uint64_t room = 0;
  if (const Watchdog::Orders* orders = standing_orders) {
    const bool late = watched_deadline != 0 && detail::real_now() > watched_deadline;
    const std::uint64_t resident = detail::resident_bytes();
    if (late || resident > orders->max_memory_bytes) {
      detail::write_all(orders->file, late ? orders->words.on_timeout : orders->words.on_memory);
      _exit(orders->status);
    }
    room = orders->max_memory_bytes - resident;
  }
  look_again(room);
  errno = interrupted_errno;
}

}  // namespace

Watchdog::Watchdog(Orders orders) : orders_(std::move(orders)) {
  constexpr double kClearedByOneCore = 16e9;  // bytes of fresh pages in a second
  fastest_bytes_per_second = kClearedByOneCore * detail::usable_cores();
  watched_deadline = 0;
  standing_orders = &orders_;
  std::signal(SIGALRM, look_at_limits);

  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGALRM;
  event._sigev_un._tid = gettid();  // older releases of glibc have no other name for it
  // Where the system refuses, the governors still keep the limits.
  has_watch_timer = timer_create(CLOCK_MONOTONIC, &event, &watch_timer) == 0;
  if (has_watch_timer) look_again(orders_.max_memory_bytes / 2);
}

Watchdog::~Watchdog() {
  standing_orders = nullptr;
  if (has_watch_timer) timer_delete(watch_timer);
}

void Watchdog::revise(LastWords words) {
  standing_orders = nullptr;
  orders_.words = std::move(words);
  standing_orders = &orders_;
}

void Watchdog::allow_seconds(double seconds) {
  watched_deadline = seconds == 0 ? 0 : detail::real_now() + seconds;
}

}  // namespace powerset::app
