#include "system/shared.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <ctime>
#include <utility>

namespace powerset::detail {

// std::atomic::wait has no time limit, and cannot wake a given number.
void Bell::sleep(unsigned seen, double seconds) {
  if (thread_model != nullptr) return thread_model->sleep(rings_.value_, seen);
  const auto nanoseconds = static_cast<std::int64_t>(seconds * 1e9);
  const timespec limit{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
  syscall(SYS_futex, &rings_.value_, FUTEX_WAIT_PRIVATE, seen, seconds > 0 ? &limit : nullptr);
}

void Bell::wake(int most) {
  rings_.fetch_add(1);
  if (thread_model != nullptr) return thread_model->wake(rings_.value_, most);
  syscall(SYS_futex, &rings_.value_, FUTEX_WAKE_PRIVATE, most);
}

void Thread::start(std::function<void()> body) {
  if (thread_model != nullptr) {
    logical_ = thread_model->start_thread(std::move(body));
  } else {
    real_ = std::thread(std::move(body));
  }
}

void Thread::join() {
  if (logical_ != 0) thread_model->join(std::exchange(logical_, 0));
  if (real_.joinable()) real_.join();
}

}  // namespace powerset::detail
