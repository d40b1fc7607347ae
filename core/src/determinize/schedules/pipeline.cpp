#include "determinize/schedules/pipeline.hpp"

namespace powerset::detail {

std::size_t Pipeline::begin_stretch(std::size_t tasks, State states_each, const StateCost& cost) {
  // The records of claims are kept to the stretch's end, and should not leave the cache.
  constexpr double kLogWords = 1 << 16;
  constexpr double kFewestTasksEach = 16;
  const double log_words = 1 + states_each * cost.new_states * (engine().store().shape().words + 1);
  // The pending ids must have room for each candidate. A task with more than this is dropped.
  const auto likely = static_cast<std::uint64_t>(4 * states_each * cost.candidates);
  const std::uint64_t needed =
      std::max(std::min(std::uint64_t{states_each} * engine().classes().count, likely),
               refused_candidates());
  tasks = std::min({tasks, Claims::most_lists(needed),
                    static_cast<std::size_t>(std::max(kFewestTasksEach, kLogWords / log_words) *
                                             team().size())});
  allow_candidates(std::max(
      needed, std::min(Claims::most_candidates(tasks), engine().job().tuning.spare_candidates)));
  claims_.reset(tasks, Claims::most_candidates(tasks));
  if (tasks > first_numbers_.size()) first_numbers_ = std::vector<Shared<State>>(tasks);
  if (lanes_.empty()) lanes_ = std::vector<Lane>(team().size());
  claimed_.word = 0;
  numbered_.word = 0;
  claimed_.stage = numbered_.stage + 1;
  numbered_.stage += 2;
  claimed_.next_number = engine().found();
  return tasks_in_stretch_ = tasks;
}

void Pipeline::work(Worker& worker) {
  Lane& lane = lanes_[worker.index];
  lane.log.reset();
  while ((lane.claiming = expand_next_task(worker, worker.batch))) {
    advance(worker);
    if (!claim(worker)) return pause();
    advance(worker);
    worker.clock.lap(Phase::kMerge);
  }
}

bool Pipeline::claim(Worker& worker) {
  Lane& lane = lanes_[worker.index];
  if (!lane.claiming) return true;
  if (!claims_.claim(*lane.claiming, worker.batch.candidates, worker.inserter, lane.log))
    return false;
  claims_.stage(*lane.claiming).store(claimed_.stage, std::memory_order_release);
  if (lane.spare_batches.empty())
    lane.spare_batches.push_back(std::make_unique<Batch>(engine().store().shape()));
  worker.batch.leave_rows_to(*lane.spare_batches.back());
  lane.unwritten.push_back({*lane.claiming, std::move(lane.spare_batches.back())});
  lane.spare_batches.pop_back();
  lane.claiming.reset();
  return true;
}

std::size_t Pipeline::move_past(Mark& mark, std::size_t task) {
  // The others see nothing of it until it is done.
  constexpr std::size_t kLongestMove = 32;
  std::size_t word = mark.word.load(std::memory_order_acquire);
  std::size_t place = word / 2;
  const auto can_pass = [&] {
    return place < tasks_in_stretch_ &&
           claims_.stage(place).load(std::memory_order_acquire) >= mark.stage;
  };
  if (place > task || word % 2 != 0 || !can_pass() || !mark.word.compare_exchange(word, word + 1))
    return word / 2;
  do {
    if (&mark != &claimed_) continue;
    first_numbers_[place].store(mark.next_number, std::memory_order_relaxed);
    mark.next_number += claims_.held(place);
  } while (++place < word / 2 + kLongestMove && can_pass());
  mark.word.store(2 * place, std::memory_order_release);
  return place;
}

void Pipeline::number_tasks(Worker& worker, std::size_t end) {
  Lane& lane = lanes_[worker.index];
  for (; lane.numbered < lane.unwritten.size() && lane.unwritten[lane.numbered].index < end;
       ++lane.numbered) {
    const auto& [task, batch] = lane.unwritten[lane.numbered];
    worker.inserter.added += claims_.held(task);
    claims_.number(task, first_numbers_[task].load(std::memory_order_relaxed),
                   batch->candidates.ids.data());
    claims_.stage(task).store(numbered_.stage, std::memory_order_release);
  }
}

void Pipeline::write_tasks(Worker& worker, std::size_t end) {
  Lane& lane = lanes_[worker.index];
  for (; lane.numbered > 0 && lane.unwritten.front().index < end; --lane.numbered) {
    Task& oldest = lane.unwritten.front();
    claims_.resolve(oldest.batch->candidates.ids);
    engine().commit(worker, *oldest.batch);
    lane.spare_batches.push_back(std::move(oldest.batch));
    lane.unwritten.pop_front();
  }
}

void Pipeline::advance(Worker& worker) {
  const Lane& lane = lanes_[worker.index];
  if (lane.numbered < lane.unwritten.size())
    number_tasks(worker, move_past(claimed_, lane.unwritten[lane.numbered].index));
  if (lane.numbered > 0) write_tasks(worker, move_past(numbered_, lane.unwritten.front().index));
}

// None of them has been numbered, since the first has not claimed.
void Pipeline::drop_tasks(Worker& worker, std::size_t first) {
  Lane& lane = lanes_[worker.index];
  if (lane.claiming && *lane.claiming >= first) {
    claims_.withdraw(*lane.claiming);
    worker.batch.clear();
    lane.claiming.reset();
  }
  for (; !lane.unwritten.empty() && lane.unwritten.back().index >= first; lane.unwritten.pop_back())
    claims_.withdraw(lane.unwritten.back().index);
}

// Each thread's last few tasks are left. Meeting for their steps costs less than all threads
// watching the marks would.
void Pipeline::end_stretch(std::size_t first_dropped) {
  const auto on_all_lanes = [&](auto step) {
    engine().worker(0).clock.lap(Phase::kMerge);
    team().run([&](int thread) {
      Worker& worker = engine().worker(thread);
      worker.clock.resume();
      step(worker);
      worker.clock.lap(Phase::kMerge);
    });
    engine().worker(0).clock.resume();
  };
  for (int thread = 0; first_dropped < tasks_in_stretch_ && thread < team().size(); ++thread)
    drop_tasks(engine().worker(thread), first_dropped);
  tasks_in_stretch_ = first_dropped;
  while (std::ranges::any_of(lanes_, [](const Lane& lane) { return lane.claiming.has_value(); })) {
    engine().grow();
    on_all_lanes([&](Worker& worker) { claim(worker); });
  }
  for (std::size_t place = 0, before = 1; place != before;)
    before = std::exchange(place, move_past(claimed_, SIZE_MAX));
  on_all_lanes([&](Worker& worker) { number_tasks(worker, SIZE_MAX); });
  on_all_lanes([&](Worker& worker) { write_tasks(worker, SIZE_MAX); });
}

}  // namespace powerset::detail
