#include "determinize/schedules/relay.hpp"

#include "subsets/table/screen.hpp"

namespace powerset::detail {

std::size_t Relay::begin_stretch(std::size_t tasks, State /*states_each*/,
                                 const StateCost& /*cost*/) {
  while (std::ssize(lanes_) < team().size()) {
    Batch& batch = engine().worker(static_cast<int>(lanes_.size())).batch;
    lanes_.emplace_back().spare_batches = {&batch};
  }
  turn_ = 0;
  next_number_ = engine().found();
  return tasks;
}

void Relay::work(Worker& worker) {
  // Rather than wait for its turn, a thread starts another task, up to so many.
  constexpr std::size_t kMostWaiting = 4;
  Lane& lane = lanes_[worker.index];
  for (bool tasks_left = true; tasks_left || !lane.waiting.empty();) {
    if (tasks_left && lane.waiting.size() < kMostWaiting) {
      if (lane.spare_batches.empty())
        lane.spare_batches.push_back(&lane.own_batches.emplace_back(engine().store().shape()));
      const auto index = expand_next_task(worker, *lane.spare_batches.back());
      tasks_left = index.has_value();
      if (!index) continue;
      lane.waiting.push_back({*index, lane.spare_batches.back()});
      lane.spare_batches.pop_back();
      Candidates& candidates = lane.waiting.back().batch->candidates;
      screen_candidates(candidates, candidates.size, engine().store(), engine().table(),
                        worker.inserter, Adder::kThisThread);
    } else {
      wait_unless_paused(worker, [&] { return has_turn(lane); });
      if (!has_turn(lane)) return;
    }
    if (!take_turns(worker)) return pause();
    worker.clock.lap(Phase::kMerge);
  }
}

bool Relay::has_turn(const Lane& lane) const {
  return !lane.waiting.empty() &&
         turn_.load(std::memory_order_acquire) == lane.waiting.front().index;
}

bool Relay::take_turns(Worker& worker) {
  Lane& lane = lanes_[worker.index];
  KeyStore& store = engine().store();
  while (has_turn(lane)) {
    Task& task = lane.waiting.front();
    Candidates& candidates = task.batch->candidates;
    worker.inserter.unused = {next_number_, static_cast<State>(store.capacity())};
    add_screened(candidates, store, engine().table(), worker.inserter, Access::kExclusive);
    next_number_ = worker.inserter.unused.begin;
    if (!candidates.is_interned()) return false;
    turn_.store(task.index + 1, std::memory_order_release);
    worker.clock.lap(Phase::kMerge);
    engine().commit(worker, *task.batch);
    worker.clock.lap(Phase::kExpand);
    lane.spare_batches.push_back(task.batch);
    lane.waiting.pop_front();
  }
  return true;
}

void Relay::end_stretch(std::size_t first_dropped) {
  for (Lane& lane : lanes_) {
    for (; !lane.waiting.empty() && lane.waiting.back().index >= first_dropped;
         lane.waiting.pop_back()) {
      lane.waiting.back().batch->clear();
      lane.spare_batches.push_back(lane.waiting.back().batch);
    }
  }
  for (bool finished = false; !std::exchange(finished, true);) {
    for (int thread = 0; thread < team().size(); ++thread) {
      while (!take_turns(engine().worker(thread))) engine().grow();
      finished = finished && lanes_[thread].waiting.empty();
    }
  }
}

}  // namespace powerset::detail
