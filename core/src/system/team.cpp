#include "system/team.hpp"

#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <utility>

#include <pthread.h>
#include <mutex>
#include "system/governor.hpp"
#include "system/thread_supply.hpp"

namespace powerset::detail {
namespace {

// A mutex for the whole process, one for each tag. A fork waits until it is free, since no thread
// of the child would ever release it.

template <class Tag>
class ProcessLock {
 public:
  static std::mutex& mutex() {
    static_cast<void>(kIsRegistered);
    return mutex_;
  }

 private:
  static void lock() { mutex_.lock(); }
  static void unlock() { mutex_.unlock(); }

  static inline std::mutex mutex_;
  static inline const bool kIsRegistered = pthread_atfork(lock, unlock, unlock) == 0;
};

int threads_allowed(int requested) {
  if (thread_model != nullptr) return thread_model->is_in_region() ? 1 : std::max(1, requested);
  if (requested <= 1 || omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  return std::min(requested, omp_get_thread_limit());
}

}  // namespace

Team::Team(int requested) : size_(threads_allowed(requested)), threads_given_(size_) {}

template <class Ready>
void Team::await(Ready ready) {
  if (spin_until(ready)) return;
  std::unique_lock lock(mutex_);
  signals_->sleepers.fetch_add(1);
  signals_->changed.wait(lock, ready);
  signals_->sleepers.fetch_sub(1);
}

void Team::notify() {
  if (signals_->sleepers == 0) return;
  // Under the lock, or a thread between its last look and its sleep would miss the change.
  const std::lock_guard lock(mutex_);
  signals_->changed.notify_all();
}

void Team::with_threads(const std::function<void()>& body) {
  if (size_ == 1 || in_region_) {
    body();
    return;
  }
  if (!signals_) {
    groups_ = std::vector<Group>((size_ + kGroupSize - 1) / kGroupSize);
    signals_ = std::make_unique<Signals>();
  }
  helper_ids_.assign(size_ - 1, 0);
  std::exception_ptr failure;
  const std::function<void()> lead = [&] {
    try {
      body();
    } catch (...) {
      failure = std::current_exception();
    }
    signals_->closing = true;
    const std::lock_guard lock(mutex_);
    signals_->changed.notify_all();
    signals_->closed.notify_all();
  };
  in_region_ = has_opened_ = true;
  signals_->closing = false;
  if (thread_model != nullptr) {
    thread_model->run_region(size_,
                             [&](int thread) { thread == 0 ? lead() : serve(thread, size_); });
  } else {
    open_region(lead);
  }
  in_region_ = false;
  if (failure) std::rethrow_exception(failure);
}

void Team::open_region(const std::function<void()>& lead) {
  const int cores = omp_get_num_procs();
  // Or two callers could each find room for the threads that only one of them can have.
  std::mutex& creating_threads = ProcessLock<Team>::mutex();
  creating_threads.lock();
  [[maybe_unused]] const int attainable = [&] {  // the analyzer does not see the pragma use it
    try {
      return attainable_team_size(threads_given_);
    } catch (const std::bad_alloc&) {
      return 1;
    }
  }();
#pragma omp parallel num_threads(attainable)
  if (omp_get_thread_num() == 0) {
    creating_threads.unlock();
    threads_given_ = omp_get_num_threads();
    lead();
  } else {
    helper_ids_[omp_get_thread_num() - 1] = gettid();
    serve(omp_get_thread_num(), std::min(cores, omp_get_num_threads()));
  }
  helper_ids_.resize(threads_given_ - 1);
  if (threads_given_ > 1) remember_helpers(helper_ids_);
}

void Team::serve(int thread, int threads_with_cores) {
  const int own_group = thread / kGroupSize;
  const int groups = static_cast<int>(groups_.size());
  const auto is_called = [&] {
    return (groups_[own_group].offered & 1U << thread % kGroupSize) != 0 || signals_->closing;
  };
  while (!signals_->closing) {
    if (thread < threads_with_cores) {
      await(is_called);
    } else {
      std::unique_lock lock(mutex_);
      signals_->closed.wait_for(lock, std::chrono::milliseconds(4),
                                [&] { return signals_->closing.load(); });
    }
    // Its own task first, whose data is in this core's cache.
    try_task(thread);
    for (int step = 0; step < (threads_with_cores < size_ ? groups : 1); ++step)
      try_group((own_group + step) % groups);
  }
}

void Team::try_task(int index) {
  const unsigned bit = 1U << index % kGroupSize;
  if ((groups_[index / kGroupSize].offered.fetch_and(~bit) & bit) != 0) do_task(index);
}

void Team::try_group(int group) {
  for (unsigned offered = 0; (offered = groups_[group].offered) != 0;)
    try_task(group * kGroupSize + std::countr_zero(offered));
}

void Team::do_task(int index) {
  try {
    const Governor::Scope scope(governor_);
    (*task_)(index);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
  if (groups_[index / kGroupSize].unfinished.fetch_sub(1) == 1 &&
      signals_->unfinished_groups.fetch_sub(1) == 1 && index != 0)
    notify();
}

void Team::run(const std::function<void(int)>& task) {
  if (size_ == 1) {
    task(0);
    return;
  }
  const double start = now();
  with_threads([&] {
    task_ = &task;
    governor_ = Governor::current();
    const int groups = static_cast<int>(groups_.size());
    signals_->unfinished_groups = groups;
    // Backwards, so that a thread that sees its own offer sees those that have no eager thread.
    for (int group = groups; group-- > 0;) {
      const int tasks = std::min(kGroupSize, size_ - group * kGroupSize);
      groups_[group].unfinished = tasks;
      groups_[group].offered = (1U << tasks) - (group == 0 ? 2 : 1);
    }
    notify();
    do_task(0);
    for (int group = 0; group < groups; ++group) try_group(group);
    await([&] { return signals_->unfinished_groups == 0; });
  });
  if (thread_model != nullptr) thread_model->note_barrier();
  parallel_seconds_ += now() - start;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::run_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  share_out(count, [&](int /*thread*/, std::size_t index) { task(index); });
}

void Team::share_out(std::size_t count, const std::function<void(int, std::size_t)>& task) {
  if (count == 0) return;
  // The first tasks need no counter, which spares all threads a rush for it.
  alignas(64) Shared<std::size_t> next = size_;
  run([&](int thread) {
    for (std::size_t index = thread; index < count;
         index = std::cmp_less(size_, count) ? next.fetch_add(1) : count) {
      task(thread, index);
      note_task();
    }
  });
}

void Team::run_pieces(std::size_t count, std::size_t piece,
                      const std::function<void(std::size_t, std::size_t)>& task) {
  run_pieces_by_thread(
      count, piece, [&](int /*thread*/, std::size_t begin, std::size_t end) { task(begin, end); });
}

void Team::run_pieces_by_thread(std::size_t count, std::size_t piece,
                                const std::function<void(int, std::size_t, std::size_t)>& task) {
  const std::size_t fewest_shared_pieces = has_opened_ ? 4 : 16;
  const std::size_t pieces = (count + piece - 1) / piece;
  Governor* governor = pieces > 1 ? Governor::current() : nullptr;
  const auto run_piece = [&](int thread, std::size_t index) {
    if (governor != nullptr) governor->poll();
    task(thread, index * piece, std::min(count, (index + 1) * piece));
  };
  if (count / piece < fewest_shared_pieces) {
    for (std::size_t index = 0; index < pieces; ++index) run_piece(0, index);
  } else {
    const double start = now();
    share_out(pieces, run_piece);
    shareable_seconds_ += now() - start;
  }
}

}  // namespace powerset::detail
