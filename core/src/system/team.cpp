#include "system/team.hpp"

#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "system/governor.hpp"
#include "system/process_lock.hpp"
#include "system/thread_supply.hpp"

namespace powerset::detail {
namespace {

int threads_allowed(int requested) {
  if (thread_model != nullptr) return thread_model->is_in_region() ? 1 : std::max(1, requested);
  if (requested <= 1 || omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  return std::min(requested, omp_get_thread_limit());
}

}  // namespace

Team::Team(int requested)
    : size_(threads_allowed(requested)), threads_given_(size_), offers_(size_ > 1 ? size_ : 0) {}

template <class Ready>
void Team::await(Ready ready) {
  if (spin_until(ready)) return;
  std::unique_lock lock(mutex_);
  sleepers_.fetch_add(1);
  signals_->changed.wait(lock, ready);
  sleepers_.fetch_sub(1);
}

void Team::notify() {
  if (sleepers_ == 0) return;
  // Under the lock, or a thread between its last look and its sleep would miss the change.
  const std::lock_guard lock(mutex_);
  signals_->changed.notify_all();
}

void Team::with_threads(const std::function<void()>& body) {
  if (size_ == 1 || in_region_) {
    body();
    return;
  }
  if (!signals_) signals_ = std::make_unique<Signals>();
  helper_ids_.assign(size_ - 1, 0);
  std::exception_ptr failure;
  const std::function<void()> lead = [&] {
    try {
      body();
    } catch (...) {
      failure = std::current_exception();
    }
    closing_ = true;
    const std::lock_guard lock(mutex_);
    signals_->changed.notify_all();
    signals_->closed.notify_all();
  };
  in_region_ = has_opened_ = true;
  closing_ = false;
  if (thread_model != nullptr) {
    thread_model->run_region(size_,
                             [&](int thread) { thread == 0 ? lead() : serve(thread, true); });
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
    serve(omp_get_thread_num(), omp_get_thread_num() < cores);
  }
  helper_ids_.resize(threads_given_ - 1);
  if (threads_given_ > 1) remember_helpers(helper_ids_);
}

void Team::serve(int thread, bool has_core) {
  while (!closing_) {
    if (has_core) {
      await([&] { return offers_[thread].open || closing_; });
    } else {
      std::unique_lock lock(mutex_);
      signals_->closed.wait_for(lock, std::chrono::milliseconds(4),
                                [&] { return closing_.load(); });
    }
    // Its own task first, whose data is in this core's cache.
    for (int step = 0; step < size_ && (step == 0 || unfinished_ > 0); ++step) {
      if (const int index = (thread + step) % size_; index != 0) try_task(index);
    }
  }
}

void Team::try_task(int index) {
  if (!offers_[index].open || !offers_[index].open.exchange(false)) return;
  try {
    const Governor::Scope scope(governor_);
    (*task_)(index);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
  if (unfinished_.fetch_sub(1) == 1 && index != 0) notify();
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
    unfinished_ = size_;
    // Backwards, so that a thread that sees its own offer sees those that have no eager thread.
    for (int index = size_; index-- > 0;) offers_[index].open = true;
    notify();
    for (int index = 0; index < size_; ++index) try_task(index);
    await([&] { return unfinished_ == 0; });
  });
  if (thread_model != nullptr) thread_model->note_barrier();
  parallel_seconds_ += now() - start;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::run_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 0) return;
  alignas(64) Shared<std::size_t> next;
  run([&](int /*thread*/) {
    for (std::size_t index = 0; (index = next.fetch_add(1)) < count; note_task()) task(index);
  });
}

void Team::run_pieces(std::size_t count, std::size_t piece,
                      const std::function<void(std::size_t, std::size_t)>& task) {
  const std::size_t fewest_shared_pieces = has_opened_ ? 4 : 16;
  const std::size_t pieces = (count + piece - 1) / piece;
  Governor* governor = pieces > 1 ? Governor::current() : nullptr;
  const auto run_piece = [&](std::size_t index) {
    if (governor != nullptr) governor->poll();
    task(index * piece, std::min(count, (index + 1) * piece));
  };
  if (count / piece < fewest_shared_pieces) {
    for (std::size_t index = 0; index < pieces; ++index) run_piece(index);
  } else {
    const double start = now();
    run_each(pieces, run_piece);
    shareable_seconds_ += now() - start;
  }
}

}  // namespace powerset::detail
