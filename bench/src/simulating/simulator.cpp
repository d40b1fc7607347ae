#include "simulating/simulator.hpp"

#include <cstdio>
#include <deque>
#include <queue>
#include <random>

#include "simulating/fiber.hpp"
#include "simulating/memory_model.hpp"
#include "simulating/work_clock.hpp"
#include "system/governor.hpp"

namespace powerset::bench {
namespace {

// For so long after a region, OpenMP's threads are taken to spin.
constexpr double kIdleSpinSeconds = 1e-3;

class Simulator final : public detail::ThreadModel {
 public:
  explicit Simulator(const SimulatedMachine& machine)
      : machine_(machine), random_(machine.seed.value_or(0)), threads_(1) {
    own().fiber = std::make_unique<Fiber>();
    own().clock = start_;
    own().is_waiting = false;
    detail::thread_model = this;
    work_clock_.start();
  }
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator() override { detail::thread_model = nullptr; }

  SimulatedRun finish() {
    const Step step(*this);
    sweep();
    memory_.end_window(own().clock);
    run_.seconds = own().clock - start_;
    run_.capped_seconds += run_.seconds;
    return run_;
  }

  [[nodiscard]] int cores() const override { return machine_.cores; }
  [[nodiscard]] bool is_in_region() const override { return threads_[running_].is_in_region; }
  double now() override {
    const Step step(*this);
    return own().clock;
  }

  // As in OpenMP, each thread has helpers of its own. Those of the first thread exist already.
  void run_region(int threads, const std::function<void(int)>& body) override {
    Thread& leader = own();
    {
      const Step step(*this);
      let_earlier_threads_run();
      leader.is_in_region = true;
      ++open_regions_;
      for (int index = 1; index < threads; ++index) {
        if (std::cmp_greater(index, leader.helpers.size())) {
          leader.helpers.push_back(add_thread());
          leader.clock += running_ == 0 ? 0 : machine_.system.creating;
        }
        const int helper = leader.helpers[index - 1];
        threads_[helper].job = [&body, index] { body(index); };
        threads_[helper].is_in_region = true;
        const bool spins = leader.clock < threads_[helper].clock + kIdleSpinSeconds;
        spins ? resume(helper, leader.clock) : wake_up(helper);
      }
    }
    body(0);
    const Step step(*this);
    for (int index = 1; index < threads; ++index) await_job(leader.helpers[index - 1]);
    leader.is_in_region = false;
    --open_regions_;
  }

  int start_thread(std::function<void()> body) override {
    const Step step(*this);
    let_earlier_threads_run();
    const int thread = add_thread();
    threads_[thread].job = std::move(body);
    own().clock += machine_.system.creating;
    wake_up(thread);
    return thread;
  }

  void join(int thread) override {
    const Step step(*this);
    await_job(thread);
  }

  void touch(const void* word, bool writes) override {
    const Step step(*this);
    let_earlier_threads_run();
    MemoryModel::Line& line = memory_.line_of(word);
    memory_.move(line, writes, running_, own().clock);
    if (!writes) {
      if (own().is_asking) own().seen.emplace_back(&line, line.writes);
      return;
    }
    for (const auto& [thread, wait] : std::exchange(line.spinning, {})) {
      if (threads_[thread].waits == wait) resume(thread, own().clock);
    }
  }

  bool spin(const std::function<bool()>& ready, double seconds) override {
    Thread& thread = own();
    for (const double end = thread.clock + seconds;;) {
      thread.seen.clear();
      thread.is_asking = true;
      const bool is_ready = ready();
      thread.is_asking = false;
      if (is_ready || thread.clock >= end) return is_ready;
      const Step step(*this);
      let_earlier_threads_run();
      if (std::ranges::any_of(thread.seen,
                              [](auto seen) { return seen.first->writes != seen.second; }))
        continue;
      for (const auto& [line, writes] : thread.seen)
        line->spinning.emplace_back(running_, thread.waits);
      alarms_.emplace(end, running_, thread.waits);
      wait();
    }
  }

  void sleep(const std::atomic<unsigned>& word, unsigned seen) override {
    const Step step(*this);
    let_earlier_threads_run();
    if (word != seen) return;
    sleepers_[&word].push_back(running_);
    wait();
  }

  void wake(const std::atomic<unsigned>& word, int most) override {
    const Step step(*this);
    let_earlier_threads_run();
    for (std::deque<int>& queue = sleepers_[&word]; most > 0 && !queue.empty(); --most) {
      wake_up(queue.front());
      queue.pop_front();
    }
  }

  // It is called too often to stop the clock for.
  void note_traffic(const Traffic& traffic) override {
    if (own().is_in_region) own().clock += memory_.add_traffic(traffic);
  }
  void note_fresh_pages(std::size_t bytes) override {
    const Step step(*this);
    if (!machine_.seed) WorkClock::stock_pages(bytes);
  }
  // Cores that have gone idle are spared.
  void note_unmapping() override {
    ++run_.unmappings;
    ++own().interrupts;
    const auto awake = std::min<std::size_t>(machine_.cores, at_work_ + spinning_count());
    own().clock += machine_.system.interrupting * static_cast<double>(awake - 1);
  }
  void note_task() override { run_.tasks += own().is_in_region ? 1 : 0; }
  // One team's barriers may follow each other far sooner than another's tasks end.
  void note_barrier() override {
    ++run_.barriers;
    memory_.end_window(own().clock, open_regions_ > 1 ? 1e-3 : 0);
  }

 private:
  struct Thread {
    std::unique_ptr<Fiber> fiber;
    std::function<void()> job;  // empty once it is done
    std::optional<int> joiner;
    std::vector<int> helpers;
    double clock = 0;
    std::uint64_t waits = 0;       // that have ended
    std::uint64_t interrupts = 0;  // the unmappings that it has paid for
    bool is_in_region = false;
    bool is_waiting = true;
    bool is_asking = false;  // whether what it spins for has come true
    std::vector<std::pair<MemoryModel::Line*, std::uint64_t>> seen;
  };

  // Books the running thread's time so far. The time while it lives is the simulator's own.
  class Step {
   public:
    explicit Step(Simulator& simulator) : simulator_(simulator) { simulator.book_time(); }
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    ~Step() { simulator_.work_clock_.start(); }

   private:
    Simulator& simulator_;
  };

  template <class Entry>
  using Earliest = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

  Thread& own() { return threads_[running_]; }

  [[nodiscard]] std::size_t spinning_count() const {
    return std::ranges::count_if(threads_, [&](const Thread& thread) {
      return thread.is_waiting && thread.clock + kIdleSpinSeconds > threads_[running_].clock;
    });
  }

  int add_thread() {
    const auto number = static_cast<int>(threads_.size());
    threads_.emplace_back().fiber = std::make_unique<Fiber>([this] { do_jobs(); }, number);
    return number;
  }

  void book_time() {
    // Now and then a thread falls far behind, as if it had lost its core.
    const double seconds =
        machine_.seed ? 1e-8 * static_cast<double>(1U << std::countr_zero(random_() | 1U << 14))
                      : work_clock_.stop();
    const std::uint64_t interrupts =
        run_.unmappings - std::exchange(own().interrupts, run_.unmappings);
    own().clock += seconds + machine_.system.interrupting * static_cast<double>(interrupts);
    run_.work_seconds += seconds;
  }

  // All threads have got as far as the running one.
  void sweep() {
    if (at_work_ <= 1) run_.serial_seconds += std::max(0.0, own().clock - swept_);
    swept_ = std::max(swept_, own().clock);
  }

  void resume(int thread, double time) {
    ++threads_[thread].waits;
    threads_[thread].clock = std::max(threads_[thread].clock, time);
    runnable_.emplace(threads_[thread].clock, thread);
  }

  void wake_up(int thread) {
    ++run_.wakings;
    own().clock += machine_.system.wake_call;
    resume(thread, own().clock + machine_.system.waking);
  }

  // Ends the spinning of those whose time is up before that of any other thread.
  void ring_alarms(double until) {
    for (; !alarms_.empty(); alarms_.pop()) {
      const auto [time, thread, wait] = alarms_.top();
      if (threads_[thread].waits != wait) continue;
      if (time >= until || (!runnable_.empty() && time >= runnable_.top().first)) return;
      resume(thread, time);
    }
  }

  void let_earlier_threads_run() {
    ring_alarms(own().clock);
    if (!runnable_.empty() && runnable_.top().first < own().clock) {
      runnable_.emplace(own().clock, running_);
      switch_to_earliest();
    }
    sweep();
  }

  // After let_earlier_threads_run(). Returns once another thread or an alarm has resumed this one.
  void wait() {
    own().is_waiting = true;
    --at_work_;
    switch_to_earliest();
  }

  void await_job(int thread) {
    let_earlier_threads_run();
    if (!threads_[thread].job) return;
    threads_[thread].joiner = running_;
    wait();
  }

  void switch_to_earliest() {
    ring_alarms(INFINITY);
    if (runnable_.empty()) {
      std::fputs("every simulated thread waits for another\n", stderr);
      std::abort();
    }
    Fiber& leaving = *own().fiber;
    running_ = runnable_.top().second;
    runnable_.pop();
    sweep();
    if (std::exchange(own().is_waiting, false)) {
      ++at_work_;
      own().interrupts = run_.unmappings;
    }
    const detail::Governor::Scope none(nullptr);
    if (own().fiber.get() != &leaving) leaving.switch_to(*own().fiber);
  }

  [[noreturn]] void do_jobs() {
    while (true) {
      work_clock_.start();
      own().job();
      book_time();
      let_earlier_threads_run();
      own().job = nullptr;
      if (const auto joiner = std::exchange(own().joiner, std::nullopt))
        resume(*joiner, own().clock);
      wait();
    }
  }

  SimulatedMachine machine_;
  std::mt19937_64 random_;
  SimulatedRun run_;
  double start_ = detail::real_now();  // so that a time limit from before still holds
  MemoryModel memory_{machine_, run_, start_};
  WorkClock work_clock_;

  std::deque<Thread> threads_;
  int running_ = 0;
  int at_work_ = 1;
  int open_regions_ = 0;
  double swept_ = start_;
  Earliest<std::pair<double, int>> runnable_;
  Earliest<std::tuple<double, int, std::uint64_t>> alarms_;  // with the count of the thread's waits
  std::unordered_map<const void*, std::deque<int>> sleepers_;
};

}  // namespace

SimulatedRun simulate(const SimulatedMachine& machine, const std::function<void()>& work) {
  Simulator simulator(machine);
  work();
  return simulator.finish();
}

}  // namespace powerset::bench
