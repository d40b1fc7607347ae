// The one place that opens OpenMP regions.
//
// A region stays open for a whole search, and its threads take tasks from the caller. A task that
// its own thread has not begun is taken by the caller instead. So a thread that has no core, on a
// shared or oversubscribed machine, holds up nobody, as it would at every OpenMP barrier.
//
// Threads beyond the number of cores are not woken for each task. They look now and then, and take
// the tasks that the others have not got round to. Threads beyond the cores that a race has given
// to the caller sleep, and leave their tasks to the others.
#pragma once

#include <sys/types.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "system/clock.hpp"
#include "system/shared.hpp"

namespace powerset::detail {

class Governor;

class Team {
 public:
  static constexpr int kMostThreads = 1024;

  // It starts no thread before there is work for one.
  explicit Team(int requested);

  // The number of tasks in a run(): the threads requested, less what OpenMP's settings forbid.
  [[nodiscard]] int size() const { return size_; }
  // How many of them may work just now.
  [[nodiscard]] int cores() const;
  // The fewest threads that a region really had; size() if none was opened.
  [[nodiscard]] int threads_given() const { return threads_given_; }
  // Whether a region has been opened, so that the threads exist.
  [[nodiscard]] bool has_opened() const { return has_opened_; }
  // Whether this is inside with_threads().
  [[nodiscard]] bool stands_by() const { return in_region_; }
  // The system's ids of the other threads of the latest region. OpenMP keeps them alive.
  [[nodiscard]] const std::vector<pid_t>& helper_ids() const { return helper_ids_; }
  // The wall time spent in run() so far.
  [[nodiscard]] double parallel_seconds() const { return parallel_seconds_; }

  // The wall time of the run_pieces() calls that were large enough to share, even for a team of
  // one.
  [[nodiscard]] double shareable_seconds() const { return shareable_seconds_; }

  // Calls the body on this thread, with the others standing by for its run() calls. Where the
  // system refuses threads, fewer take the same tasks.
  void with_threads(const std::function<void()>& body);
  // The same if the body has so many pieces for each of its steps, and otherwise alone.
  void with_threads_for(std::size_t pieces, const std::function<void()>& body) {
    would_share(pieces) && cores() > 1 ? with_threads(body) : body();
  }
  // Whether so many tasks of some tens of microseconds are worth the threads.
  [[nodiscard]] bool would_share(std::size_t pieces) const {
    return pieces >= (has_opened_ ? 4 : 16);
  }
  // Calls task(0) to task(size() - 1), in parallel but maybe not all at once. It rethrows the first
  // exception.
  void run(const std::function<void(int)>& task);
  // Calls task(0) to task(count - 1), each on whichever thread is free.
  void run_each(std::size_t count, const std::function<void(std::size_t)>& task);
  // Calls task(begin, end) on pieces that cover [0, count), in parallel if there are many. It polls
  // the current governor before each.
  void run_pieces(std::size_t count, std::size_t piece,
                  const std::function<void(std::size_t, std::size_t)>& task);

  // The same two, and the task is also told a thread's number, which no other has meanwhile.
  void run_each_by_thread(std::size_t count, const std::function<void(int, std::size_t)>& task);
  void run_pieces_by_thread(std::size_t count, std::size_t piece,
                            const std::function<void(int, std::size_t, std::size_t)>& task);

  // Waits a moment without sleeping, since most waits end sooner than a sleeping thread would wake.
  template <class Ready>
  static bool spin_until(const Ready& ready) {
    constexpr int kSpinsBeforeYielding = 256;
    constexpr double kSeconds = 400e-6;
    if (thread_model != nullptr) [[unlikely]] {
      return thread_model->spin(ready, kSeconds);
    }
    for (int spin = 0; spin < kSpinsBeforeYielding; ++spin) {
      if (ready()) return true;
#ifdef __SSE2__
      __builtin_ia32_pause();
#endif
    }
    for (const double end = now() + kSeconds; !ready(); std::this_thread::yield()) {
      if (now() > end) return false;
    }
    return true;
  }
  // For what a running thread is about to bring about.
  template <class Ready>
  static void wait_until(Ready ready) {
    while (!spin_until(ready)) {
      if (thread_model == nullptr) std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  }

 private:
  void open_region(const std::function<void()>& lead);
  void serve(int thread, int threads_with_cores);
  void try_task(int index);
  void try_group(int group);
  void do_task(int index);
  void seat_threads(int cores);
  template <class Ready>
  void await_call(Ready ready);

  // Tasks are offered and counted by groups, so that no word is written by more than a few threads.
  static constexpr int kGroupSize = 8;
  struct alignas(64) Group {
    Shared<unsigned> offered;  // a bit for each task that nobody has begun
    Shared<int> unfinished;
  };
  // NOLINTNEXTLINE(*.Padding): it keeps what threads write apart from what they only read.
  struct Signals {
    alignas(64) Bell called;
    alignas(64) Bell finished;
    alignas(64) Bell benched;
    alignas(64) Shared<int> unfinished_groups;
    alignas(64) Shared<bool> closing;
    Shared<int> cores;
  };

  int size_;
  int threads_given_;
  double parallel_seconds_ = 0;
  double shareable_seconds_ = 0;
  bool in_region_ = false;
  bool has_opened_ = false;
  std::vector<pid_t> helper_ids_;
  std::vector<Group> groups_;
  const std::function<void(int)>* task_ = nullptr;
  Governor* governor_ = nullptr;  // the caller's current one
  std::exception_ptr failure_;
  Mutex failure_mutex_;
  std::unique_ptr<Signals> signals_;  // from the first region on: a tiny call would notice them
};

}  // namespace powerset::detail
