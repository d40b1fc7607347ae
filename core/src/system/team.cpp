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

int Team::cores() const {
  const Governor* governor = size_ > 1 ? Governor::current() : nullptr;
  Berth* berth = governor != nullptr ? governor->berth() : nullptr;
  return berth != nullptr ? std::min(size_, berth->ask_for_cores()) : size_;
}

// Each sleeper costs whoever wakes it some microseconds, so those that wake up wake the next ones.
template <class Ready>
void Team::await_call(Ready ready) {
  while (!spin_until(ready) && !signals_->called.sleep_unless(ready)) {
    if (signals_->unfinished_groups != 0 || signals_->closing) signals_->called.ring(kGroupSize);
  }
}

void Team::seat_threads(int cores) {
  if (signals_->cores != cores && signals_->cores.exchange(cores) < cores) signals_->benched.ring();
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
    signals_->called.ring(kGroupSize);
    signals_->benched.ring();
  };
  in_region_ = has_opened_ = true;
  signals_->closing = false;
  seat_threads(cores());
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
  const auto is_benched = [&] { return thread >= signals_->cores && !signals_->closing; };
  const auto is_called = [&] {
    return (groups_[own_group].offered & 1U << thread % kGroupSize) != 0 || signals_->closing;
  };
  while (!signals_->closing) {
    signals_->benched.sleep_until([&] { return !is_benched(); });
    if (thread < threads_with_cores) {
      await_call([&] { return is_called() || is_benched(); });
    } else {
      signals_->benched.sleep_unless([&] { return signals_->closing.load(); }, 0.004);
    }
    if (is_benched()) continue;
    const bool helps_all = std::min(threads_with_cores, signals_->cores.load()) < size_;
    // Its own task first, whose data is in this core's cache.
    try_task(thread);
    for (int step = 0; step < (helps_all ? groups : 1); ++step)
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
    const std::lock_guard lock(failure_mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
  if (groups_[index / kGroupSize].unfinished.fetch_sub(1) == 1 &&
      signals_->unfinished_groups.fetch_sub(1) == 1 && index != 0)
    signals_->finished.ring();
}

void Team::run(const std::function<void(int)>& task) {
  const int given = cores();
  if (given == 1) {
    for (int index = 0; index < size_; ++index) task(index);
    return;
  }
  const double start = now();
  with_threads([&] {
    seat_threads(given);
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
    signals_->called.ring(kGroupSize);
    do_task(0);
    for (int group = 0; group < groups; ++group) try_group(group);
    const auto is_finished = [&] { return signals_->unfinished_groups == 0; };
    if (!spin_until(is_finished)) signals_->finished.sleep_until(is_finished);
  });
  if (thread_model != nullptr) thread_model->note_barrier();
  const double seconds = now() - start;
  parallel_seconds_ += seconds;
  if (governor_ != nullptr) governor_->note_helpers_seconds(seconds * (given - 1));
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::run_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  run_each_by_thread(count, [&](int /*thread*/, std::size_t index) { task(index); });
}

void Team::run_each_by_thread(std::size_t count,
                              const std::function<void(int, std::size_t)>& task) {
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
  const std::size_t pieces = (count + piece - 1) / piece;
  Governor* governor = pieces > 1 ? Governor::current() : nullptr;
  const auto run_piece = [&](int thread, std::size_t index) {
    if (governor != nullptr) governor->poll();
    task(thread, index * piece, std::min(count, (index + 1) * piece));
  };
  if (!would_share(count / piece)) {
    for (std::size_t index = 0; index < pieces; ++index) run_piece(0, index);
  } else {
    const double start = now();
    run_each_by_thread(pieces, run_piece);
    shareable_seconds_ += now() - start;
  }
}

}  // namespace powerset::detail
