// Where busy threads leave work for idle ones.
//
// A busy thread only reads one flag after each batch; the lock is taken when a thread runs dry or
// answers one that has. The pool ends when it is empty and nobody is busy, however many threads
// have turned up, so it cannot hang if the team runs them one after another.
#pragma once

#include <deque>
#include <vector>

#include "subsets/table/batch.hpp"
#include "system/team.hpp"

namespace powerset::detail {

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
    changed_.notify_one();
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
      changed_.wait(mutex_, settled);
    }
    --waiting_;
    Share share;
    if (paused() || shares_.empty()) {
      changed_.notify_all();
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
    changed_.notify_all();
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
  Condition changed_;
  std::vector<Share> shares_;
  std::size_t waiting_ = 0;
  int busy_ = 0;
};

}  // namespace powerset::detail
