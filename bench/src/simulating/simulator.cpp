#include "simulating/simulator.hpp"

#include <bit>
#include <bitset>
#include <cstdio>
#include <deque>
#include <queue>
#include <random>
#include <unordered_map>

#include <algorithm>
#include <utility>
#include "simulating/fiber.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::bench {
namespace {

using detail::real_now;

constexpr std::size_t kLineBytes = 64;
// The engine requests data ahead, so that so many lines are under way at once.
constexpr double kLinesUnderWay = 12;
// What a core keeps of a shared table in its caches.
constexpr double kCachedBytesEach = 16 << 20;

class Simulator final : public detail::ThreadModel {
 public:
  explicit Simulator(const SimulatedMachine& machine)
      : machine_(machine), random_(machine.seed.value_or(0)), threads_(machine.cores) {
    threads_[0].fiber = std::make_unique<Fiber>();
    threads_[0].clock = swept_ = last_barrier_ = start_;
    for (int trial = 0; trial < 100; ++trial) {
      const double before = real_now();
      clock_cost_ = std::min(clock_cost_, real_now() - before);
    }
    detail::thread_model = this;
    resumed_ = real_now();
  }
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator() override { detail::thread_model = nullptr; }

  SimulatedRun finish() {
    const Step step(*this);
    sweep();
    cap_bandwidth();
    run_.seconds = own().clock - start_;
    run_.capped_seconds += run_.seconds;
    return run_;
  }

  [[nodiscard]] int cores() const override { return machine_.cores; }
  [[nodiscard]] bool is_in_region() const override { return is_in_region_; }
  double now() override {
    const Step step(*this);
    return own().clock;
  }

  void run_region(int threads, const std::function<void(int)>& body) override {
    {
      const Step step(*this);
      sweep();
      is_in_region_ = true;
      threads_.resize(std::max<std::size_t>(threads_.size(), threads));
      helpers_left_ = threads - 1;
      body_ = &body;
      for (int thread = 1; thread < threads; ++thread) {
        if (!threads_[thread].fiber)
          threads_[thread].fiber = std::make_unique<Fiber>([this] { help(); }, thread);
        wake(thread, own().clock);
      }
    }
    body(0);
    const Step step(*this);
    let_earlier_threads_run();
    is_joining_ = helpers_left_ != 0;
    if (is_joining_) set_aside();
    is_in_region_ = false;
  }

  void touch(const void* word, bool writes) override {
    const Step step(*this);
    let_earlier_threads_run();
    Line& line = line_of(word);
    move(line, writes);
    if (!writes) {
      if (own().is_asking) own().seen.emplace_back(&line, line.writes);
      return;
    }
    for (const auto& [thread, wait] : std::exchange(line.waiting, {})) {
      if (threads_[thread].waits == wait) wake(thread, own().clock);
    }
  }

  void wait(const std::function<bool()>& ready) override {
    for (Thread& thread = own();;) {
      thread.seen.clear();
      thread.is_asking = true;
      const bool is_ready = ready();
      thread.is_asking = false;
      if (is_ready) return;
      const Step step(*this);
      let_earlier_threads_run();
      if (std::ranges::any_of(thread.seen,
                              [](auto seen) { return seen.first->writes != seen.second; }))
        continue;
      for (const auto& [line, writes] : thread.seen)
        line->waiting.emplace_back(running_, thread.waits);
      set_aside();
    }
  }

  void lock(const void* mutex) override {
    const Step step(*this);
    let_earlier_threads_run();
    std::deque<int>& queue = lock_queues_[mutex];
    queue.push_back(running_);
    if (queue.size() > 1) set_aside();
    move(line_of(mutex), true);
  }

  void unlock(const void* mutex) override {
    const Step step(*this);
    let_earlier_threads_run();
    std::deque<int>& queue = lock_queues_[mutex];
    queue.pop_front();
    if (!queue.empty()) wake(queue.front(), own().clock);
  }

  // It is called too often to stop the clock for.
  void note_traffic(const Traffic& traffic) override {
    if (!is_in_region_) return;
    const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
    const double cached =
        std::min(1.0, kCachedBytesEach * machine_.cores / (1 + real(traffic.table_bytes)));
    // A write takes the line from another core, and so does the first read of it that follows.
    const double moved = cached * real(std::min(traffic.reads, 2 * traffic.writes));
    const double lines =
        (1 - 1.0 / machine_.cores) * (real(traffic.fetched_bytes) / kLineBytes + moved);
    run_.remote_data_lines += lines;
    own().clock += lines * machine_.line_seconds / kLinesUnderWay;
    // The caches of many cores would hold more, but what they pass to one another is traffic too.
    const double missed = 1 - std::min(1.0, kCachedBytesEach / (1 + real(traffic.table_bytes)));
    memory_bytes_ +=
        real(traffic.streamed_bytes) + missed * kLineBytes * real(traffic.reads + traffic.writes);
  }
  void note_task() override { run_.tasks += is_in_region_ ? 1 : 0; }
  void note_barrier() override {
    ++run_.barriers;
    cap_bandwidth();
  }

 private:
  struct Line {
    std::bitset<detail::Team::kMostThreads> holders;
    int owner = -1;  // the only holder, since it wrote the line
    double busy_until = 0;
    std::uint64_t writes = 0;
    std::vector<std::pair<int, std::uint64_t>> waiting;  // threads, with the count of their waits
  };

  struct Thread {
    std::unique_ptr<Fiber> fiber;
    double clock = 0;
    std::uint64_t waits = 0;  // that have ended
    bool is_asking = false;   // whether what it waits for has come true
    std::vector<std::pair<Line*, std::uint64_t>> seen;
  };

  // Books the running thread's time so far. The time while it lives is the simulator's own.
  class Step {
   public:
    explicit Step(Simulator& simulator) : simulator_(simulator) { simulator.book_time(); }
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    ~Step() { simulator_.resumed_ = real_now(); }

   private:
    Simulator& simulator_;
  };

  Thread& own() { return threads_[running_]; }
  Line& line_of(const void* word) {
    return lines_[std::bit_cast<std::uintptr_t>(word) / kLineBytes];
  }

  void book_time() {
    // Now and then a thread falls far behind, as if it had lost its core.
    const double seconds =
        machine_.seed ? 1e-8 * static_cast<double>(1U << std::countr_zero(random_() | 1U << 14))
                      : std::max(0.0, real_now() - resumed_ - clock_cost_);
    own().clock += seconds;
    run_.work_seconds += seconds;
  }

  void move(Line& line, bool writes) {
    const bool is_remote =
        writes ? line.owner != running_ && line.holders.count() > (line.holders[running_] ? 1 : 0)
               : line.writes != 0 && !line.holders[running_];
    double& clock = own().clock;
    if (is_remote) {
      ++run_.remote_lines;
      clock = std::max(clock, line.busy_until) + machine_.line_seconds;
      line.owner = -1;
    }
    if (writes) {
      if (line.owner != running_) line.holders.reset();
      line.owner = running_;
      line.busy_until = clock;
      ++line.writes;
    }
    line.holders.set(running_);
  }

  // All threads have got as far as the running one.
  void sweep() {
    if (runnable_.empty()) run_.serial_seconds += std::max(0.0, own().clock - swept_);
    swept_ = std::max(swept_, own().clock);
  }

  // Between two barriers, the memory's traffic takes at least so long.
  void cap_bandwidth() {
    const double seconds = own().clock - last_barrier_;
    last_barrier_ = own().clock;
    const double bytes = std::exchange(memory_bytes_, 0);
    if (machine_.bytes_per_second != 0)
      run_.capped_seconds += std::max(0.0, bytes / machine_.bytes_per_second - seconds);
  }

  void wake(int thread, double time) {
    ++threads_[thread].waits;
    threads_[thread].clock = std::max(threads_[thread].clock, time);
    runnable_.emplace(threads_[thread].clock, thread);
  }

  void let_earlier_threads_run() {
    // All logical threads share the runtime's record of the exceptions that are under way.
    if (!runnable_.empty() && runnable_.top().first < own().clock &&
        std::uncaught_exceptions() == 0 && !std::current_exception()) {
      runnable_.emplace(own().clock, running_);
      set_aside();
    }
    sweep();
  }

  // Returns when the running thread is the earliest runnable one again.
  void set_aside() {
    if (runnable_.empty()) {
      std::fputs("every simulated thread waits for another\n", stderr);
      std::abort();
    }
    Fiber& leaving = *own().fiber;
    running_ = runnable_.top().second;
    runnable_.pop();
    sweep();
    const detail::Governor::Scope none(nullptr);
    if (own().fiber.get() != &leaving) leaving.switch_to(*own().fiber);
  }

  [[noreturn]] void help() {
    while (true) {
      resumed_ = real_now();
      (*body_)(running_);
      book_time();
      let_earlier_threads_run();
      if (--helpers_left_ == 0 && std::exchange(is_joining_, false)) wake(0, own().clock);
      set_aside();
    }
  }

  SimulatedMachine machine_;
  std::mt19937_64 random_;
  std::deque<Thread> threads_;
  int running_ = 0;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      runnable_;
  std::unordered_map<std::uintptr_t, Line> lines_;
  std::unordered_map<const void*, std::deque<int>> lock_queues_;  // the first holds the lock

  const std::function<void(int)>* body_ = nullptr;
  bool is_in_region_ = false;
  bool is_joining_ = false;
  int helpers_left_ = 0;

  double start_ = real_now();  // so that a time limit from before still holds
  double clock_cost_ = 1;
  double resumed_ = 0;
  double swept_ = 0;
  double last_barrier_ = 0;
  double memory_bytes_ = 0;  // since then
  SimulatedRun run_;
};

}  // namespace

SimulatedRun simulate(const SimulatedMachine& machine, const std::function<void()>& work) {
  Simulator simulator(machine);
  work();
  return simulator.finish();
}

}  // namespace powerset::bench
