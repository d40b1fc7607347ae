#include "determinize/schedules/tasks.hpp"

#include "system/resources.hpp"

namespace powerset::detail {

void TaskSchedule::share(IdRange& range) {
  // A few milliseconds, so that the last task's wait is small beside them.
  constexpr std::size_t kTasksEach = 128;
  // A thread that lost its core in the middle of a task would hold up all later ones.
  const int threads = engine().job().tuning.oversubscribes
                          ? team().size()
                          : std::min(team().cores(), usable_cores());
  const StateCost cost = engine().recent_cost();
  states_each_ = states_for_task(range, threads, cost);
  engine().continue_in_order();
  tasks_ = begin_stretch(
      std::min((std::size_t{range.size()} + states_each_ - 1) / states_each_, kTasksEach * threads),
      states_each_, cost);
  const auto end_of = [&](std::uint64_t tasks) {
    return range.begin +
           static_cast<State>(std::min<std::uint64_t>(range.size(), tasks * states_each_));
  };
  stretch_ = {range.begin, end_of(tasks_)};
  next_task_ = 0;
  refused_candidates_ = 0;
  first_dropped_ = tasks_;
  paused_ = false;

  engine().fault_in_for(stretch_);
  team().run([&](int thread) {
    if (thread >= threads) return;
    try {
      engine().worker(thread).clock.resume();
      work(engine().worker(thread));
    } catch (...) {
      pause();
      throw;
    }
  });
  engine().worker(0).clock.resume();
  end_stretch(first_dropped_);
  engine().worker(0).clock.lap(Phase::kMerge);
  engine().continue_in_order();
  range.begin = end_of(std::min<std::size_t>(next_task_, first_dropped_));
}

// Some tens of microseconds: long against the few cache lines that a task moves between cores.
State TaskSchedule::states_for_task(IdRange range, int threads, const StateCost& cost) {
  constexpr double kCandidates = 1024;
  constexpr double kMembers = 8192;
  // Those lines serve one task at a time, so more threads need longer tasks.
  const double length = std::max(1, threads / 64);
  const State usual = engine().states_for_batch(cost, length * kCandidates, length * kMembers);
  const State each = (range.size() - 1) / threads + 1;
  const State whole = engine().fewest_states_in_batch();
  // States that are expanded one by one vary in cost, so a short layer is cut finer to balance.
  if (whole == 1) return std::min(usual, (each - 1) / 8 + 1);
  // A shorter run wastes work, but only that of threads that would have none.
  const State unit = each < whole ? std::min<State>(whole, 64) : whole;
  return std::min(usual, (each + unit - 1) / unit * unit);
}

std::optional<std::size_t> TaskSchedule::expand_next_task(Worker& worker, Batch& batch) {
  constexpr std::size_t kFetchedWords = 1024;
  const std::size_t task = paused_ ? tasks_ : next_task_.fetch_add(1);
  if (task >= tasks_) return std::nullopt;
  const State first = stretch_.begin + static_cast<State>(task * states_each_);
  const IdRange states{first, first + std::min(states_each_, stretch_.end - first)};
  const KeyStore& store = engine().store();
  prefetch_lines(store.key(first),
                 std::min(kFetchedWords, std::size_t{states.size()} * store.shape().words));
  if (!engine().expand_all(worker, states, batch) || batch.candidates.size > most_candidates_) {
    if (batch.candidates.size > most_candidates_) {
      std::uint64_t most = refused_candidates_;
      while (batch.candidates.size > most &&
             !refused_candidates_.compare_exchange(most, batch.candidates.size))
        continue;
      ++worker.oversized_batches;
    }
    batch.clear();
    std::size_t lowest = first_dropped_;
    while (task < lowest && !first_dropped_.compare_exchange(lowest, task)) continue;
    pause();
    return std::nullopt;
  }
  engine().hash(batch.candidates);
  worker.clock.lap(Phase::kExpand);
  return task;
}

}  // namespace powerset::detail
