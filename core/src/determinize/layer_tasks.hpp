// A layer, cut into tasks. Each thread starts on its own stretch of them, which holds mostly the
// states that it stored itself, and then helps with the others'. take() is thread-safe.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "subsets/batch.hpp"

namespace powerset::detail {

class LayerTasks {
 public:
  explicit LayerTasks(int threads) : stretches_(threads) {}

  void reset(std::span<const IdRange> layer, State most_states) {
    tasks_.clear();
    for (IdRange range : layer) {
      while (!range.empty()) {
        tasks_.push_back({range.begin, range.begin + std::min(most_states, range.size())});
        range.begin = tasks_.back().end;
      }
    }
    for (std::size_t index = 0; index < stretches_.size(); ++index) {
      stretches_[index].next = tasks_.size() * index / stretches_.size();
      stretches_[index].end = tasks_.size() * (index + 1) / stretches_.size();
    }
  }

  // Empty if none is left.
  IdRange take(int thread) {
    for (std::size_t step = 0; step < stretches_.size(); ++step) {
      Stretch& stretch = stretches_[(thread + step) % stretches_.size()];
      if (stretch.is_taken()) continue;
      if (const std::size_t task = stretch.next++; task < stretch.end) return tasks_[task];
    }
    return {};
  }

  [[nodiscard]] bool all_taken() const {
    return std::ranges::all_of(stretches_, &Stretch::is_taken);
  }

 private:
  struct alignas(64) Stretch {
    [[nodiscard]] bool is_taken() const { return next >= end; }

    std::atomic<std::size_t> next = 0;
    std::size_t end = 0;
  };

  std::vector<IdRange> tasks_;
  std::vector<Stretch> stretches_;
};

}  // namespace powerset::detail
