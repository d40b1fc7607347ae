// No layers. Each thread expands the states that it found itself, in the order it found them, and
// interns into the one lock-free table. A thread with plenty gives half to one that has run dry.
// Threads meet only to grow the table, which they do together. States are found in no fixed order,
// so they are numbered canonically afterwards.
#include <deque>
#include <vector>
#include "determinize/route.hpp"
#include "determinize/schedules/pipeline.hpp"
#include "subsets/table/batch.hpp"
#include "system/team.hpp"

namespace powerset::detail {
namespace {

// Where busy threads leave work for idle ones.
//
// A busy thread only reads one flag after each batch; the lock is taken when a thread runs dry or
// answers one that has. The pool ends when it is empty and nobody is busy, however many threads
// have turned up, so it cannot hang if the team runs them one after another.

// NOLINTNEXTLINE(*.Padding): it keeps what threads write apart from what they only read.
class WorkPool {
 public:
  using Share = std::deque<IdRange>;

  [[nodiscard]] bool wanted() const { return wanted_.load(std::memory_order_relaxed); }
  [[nodiscard]] bool paused() const { return paused_.load(std::memory_order_relaxed); }

  void give(Share share) {
    if (share.empty()) return;
    const std::lock_guard lock(mutex_);
    shares_.push_back(std::move(share));
    announce();
    changed_.ring(1);
  }

  // Waits for a share. It is empty if the work has ended or is paused. `was_busy` says that the
  // caller has finished an earlier one.
  Share take(bool was_busy) {
    std::unique_lock lock(mutex_);
    busy_ -= was_busy ? 1 : 0;
    ++waiting_;
    announce();
    const auto settled = [&] { return paused() || !shares_.empty() || busy_ == 0; };
    if (!settled()) {
      lock.unlock();
      Team::spin_until([&] { return !wanted(); });
      lock.lock();
      changed_.sleep_until(lock, settled);
    }
    --waiting_;
    Share share;
    if (paused() || shares_.empty()) {
      changed_.ring();
    } else {
      share = std::move(shares_.back());
      shares_.pop_back();
      ++busy_;
    }
    announce();
    return share;
  }

  void pause() {
    const std::lock_guard lock(mutex_);
    paused_ = true;
    announce();
    changed_.ring();
  }

  // Between parallel regions only.
  void reopen() {
    paused_ = false;
    busy_ = 0;
  }

 private:
  void announce() {
    wanted_.store(!paused() && busy_ > 0 && waiting_ > shares_.size(), std::memory_order_relaxed);
  }

  alignas(64) Shared<bool> wanted_ = false;
  Shared<bool> paused_ = false;
  alignas(64) Mutex mutex_;
  Bell changed_;
  std::vector<Share> shares_;
  std::size_t waiting_ = 0;
  int busy_ = 0;
};

using Share = WorkPool::Share;

std::uint64_t states_in(const Share& share) {
  std::uint64_t states = 0;
  for (const IdRange range : share) states += range.size();
  return states;
}

// Takes the newest `states` states off the queue.
Share split_off(Share& queue, std::uint64_t states) {
  Share share;
  while (states > 0) {
    IdRange& last = queue.back();
    const auto taken = static_cast<State>(std::min<std::uint64_t>(states, last.size()));
    share.push_front({last.end - taken, last.end});
    last.end -= taken;
    states -= taken;
    if (last.empty()) queue.pop_back();
  }
  return share;
}

class ConcurrentSearch {
 public:
  explicit ConcurrentSearch(Engine& engine) : engine_(engine), team_(engine.job().team) {}

  void run(IdRange frontier) {
    pool_.give({frontier});
    while (true) {
      team_.run([&](int index) { work_until_paused(engine_.worker(index)); });
      if (!pool_.paused()) return;
      engine_.worker(0).clock.resume();
      engine_.grow();
      pool_.reopen();
      finish_paused_batches();
    }
  }

 private:
  void work_until_paused(Worker& worker) {
    try {
      for (Share queue = pool_.take(false); !queue.empty(); queue = pool_.take(true)) {
        worker.clock.resume();
        work_through(worker, queue);
        worker.clock.stop_skipping();
        worker.clock.lap(Phase::kExpand);
        pool_.give(std::move(queue));
      }
    } catch (...) {
      pool_.pause();
      throw;
    }
  }

  void work_through(Worker& worker, Share& queue) {
    while (!queue.empty() && !pool_.paused()) {
      if (pool_.wanted()) {
        const std::uint64_t states = states_in(queue);
        if (engine_.is_wide(worker, queue, states)) pool_.give(split_off(queue, states / 2));
      }
      worker.clock.begin_batch(queue.front().size());
      engine_.expand(worker, queue.front());
      if (queue.front().empty()) queue.pop_front();
      engine_.hash(worker.batch.candidates);
      worker.clock.lap(Phase::kExpand);
      if (!merge(worker, queue)) pool_.pause();
    }
  }

  // False if the batch must wait for the table to grow.
  bool merge(Worker& worker, Share& queue) {
    const bool finished = engine_.intern_shared(worker, worker.batch.candidates);
    worker.clock.lap(Phase::kMerge);
    if (finished) engine_.commit(worker);
    worker.inserter.hand_over(queue);
    return finished;
  }

  // At most one batch for each thread: too little to open a parallel region for.
  void finish_paused_batches() {
    Share found;
    for (int index = 0; index < team_.size(); ++index) {
      Worker& worker = engine_.worker(index);
      engine_.intern_alone(worker.batch.candidates);
      engine_.commit(worker);
    }
    engine_.worker(0).inserter.hand_over(found);
    engine_.worker(0).clock.lap(Phase::kMerge);
    pool_.give(std::move(found));
  }

  Engine& engine_;
  Team& team_;
  WorkPool pool_;
};

// The encoding is reviewed in canonical order, so the first states go through the pipeline.
class Unordered final : public Pipeline {
 public:
  using Pipeline::Pipeline;

  void share(IdRange& range) override {
    if (engine().plan().review().next_checkpoint(range.begin) != kNoState)
      return Pipeline::share(range);
    engine().job().statistics.forget_layers();
    engine().continue_in_order();
    engine().leave_canonical_order();
    ConcurrentSearch(engine()).run({range.begin, engine().found()});
  }
};

}  // namespace

RawDfa determinize_concurrent(Job& job) { return follow_route<Unordered>(job); }

}  // namespace powerset::detail
