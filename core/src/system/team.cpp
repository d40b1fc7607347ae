#include "system/team.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "system/clock.hpp"

namespace powerset::detail {

Team::Team(int requested) {
  if (requested <= 1) return;
#pragma omp parallel num_threads(requested)
  if (omp_get_thread_num() == 0) size_ = omp_get_num_threads();
}

void Team::run(const std::function<void(int)>& task) {
  if (size_ == 1) {
    task(0);
    return;
  }
  const double start = now();
  std::exception_ptr failure;
  std::mutex failure_mutex;
#pragma omp parallel for schedule(static, 1) num_threads(size_)
  for (int index = 0; index < size_; ++index) {
    try {
      task(index);
    } catch (...) {
      const std::lock_guard lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  }
  parallel_seconds_ += now() - start;
  if (failure) std::rethrow_exception(failure);
}

void Team::run_pieces(std::size_t count, std::size_t piece,
                      const std::function<void(std::size_t, std::size_t)>& task) {
  std::atomic<std::size_t> next = 0;
  const auto take_pieces = [&](int /*thread*/) {
    for (std::size_t begin = 0; (begin = next.fetch_add(piece)) < count;) {
      task(begin, std::min(count, begin + piece));
    }
  };
  if (count <= piece) {
    take_pieces(0);
  } else {
    run(take_pieces);
  }
}

}  // namespace powerset::detail
