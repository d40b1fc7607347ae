#include "determinize/schedules/rounds.hpp"

namespace powerset::detail {

// Lists vary in cost, so small slices balance better. Bit sets cost the same for any batch.
Rounds::Rounds(Engine& engine)
    : Schedule(engine),
      slice_count_(std::size_t{engine.store().shape().lists ? 4U : 1U} * team().size()) {}

void Rounds::share(IdRange& range) {
  while (slices_.size() < slices())
    slices_.push_back(std::make_unique<Slice>(engine().store().shape()));
  for (bool merged = false;;) {
    const IdRange round{range.begin, range.begin + states_for_round(range.size())};
    engine().fault_in_for(round);
    const auto cut = [&](std::uint64_t slice) {
      return round.begin + static_cast<State>(round.size() * slice / slices());
    };
    const auto begin_work = [&](Worker& worker) {
      if (merged) after_merging(worker);
    };
    Shared<bool> expanded = true;
    for_each_slice(Phase::kExpand, begin_work, [&](Worker& worker, std::size_t slice) {
      Batch& batch = slices_[slice]->batch;
      if (merged) {
        before_committing(slice);
        engine().commit(worker, batch);
      }
      batch.clear();
      if (round.empty() || !expanded) return;
      if (!engine().expand_all(worker, {cut(slice), cut(slice + 1)}, batch)) {
        expanded = false;
        return;
      }
      hash(batch.candidates);
      after_expanding(worker, slice);
    });
    if (round.empty()) return;
    merged = expanded;
    if (!merged) continue;
    merge_round();
    range.begin = round.end;
  }
}

State Rounds::states_for_round(State most) {
  // Half of what ranks take: threads meet cheaply, and more buckets stay in the TLB.
  const double share = 0.5 * team().size() / static_cast<double>(slices());
  const auto candidates = static_cast<double>(RoundQuota::candidates_for(engine().store().shape()));
  const State each = engine().states_for_batch(engine().recent_cost(), share * candidates,
                                               share * RoundQuota::kMembers);
  return static_cast<State>(std::min<std::uint64_t>(most, each * slices()));
}

// A thread starts on the slices that it had last time, and then helps with the others'.
void Rounds::for_each_slice(Phase phase, const std::function<void(Worker&)>& first,
                            const std::function<void(Worker&, std::size_t)>& task) {
  const std::size_t own_slices = slices() / team().size();
  const std::uint64_t visit = ++visits_;
  team().run([&](int thread) {
    Worker& worker = engine().worker(thread);
    worker.clock.resume();
    first(worker);
    for (std::size_t step = 0; step < (own_slices == 1 ? 1 : slices()); ++step) {
      const std::size_t slice = (thread * own_slices + step) % slices();
      auto& last_visit = slices_[slice]->last_visit;
      if (last_visit == visit || last_visit.exchange(visit) == visit) continue;
      task(worker, slice);
      engine().job().governor.poll();
    }
    worker.clock.lap(phase);
  });
  engine().worker(0).clock.resume();
}

void Rounds::merge_round() {
  for (std::size_t slice = 0; slice < slices(); ++slice) {
    candidates(slice).fetch_from_other_core();
    merge_alone(candidates(slice));
  }
  engine().worker(0).clock.lap(Phase::kMerge);
}

}  // namespace powerset::detail
