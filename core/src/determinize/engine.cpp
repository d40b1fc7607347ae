#include "determinize/engine.hpp"

#include <cmath>

#include "subsets/table/intern_all.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {
namespace {

// At the memory that is left for batches.
constexpr double kSecondsBetweenLooks = 0.005;

}  // namespace

Engine::Engine(Job& job, const Plan& plan)
    : store_(plan.encoding()->shape()),
      job_(job),
      plan_(plan),
      rows_(plan.classes().count, plan.has_dense_rows(), job.team.size()),
      largest_batch_bytes_(job.tuning.largest_batch_bytes),
      next_look_at_memory_(job.statistics.started + kSecondsBetweenLooks) {
  const KeyShape shape = store_.shape();
  work_per_state_ =
      (shape.lists ? 16 : 0) +
      (rows_.dense() ? std::uint64_t{shape.lists ? 1 : shape.words} * rows_.classes() : 0);
  for (int index = 0; index < job.team.size(); ++index) {
    workers_.push_back(std::make_unique<Worker>(
        Worker{index, Batch(shape), PhaseClock(index, job.tuning.timers, job.tuning.trace)}));
  }
}

Worker& Engine::load_start() {
  Candidates& candidates = worker(0).batch.candidates;
  for (const Word key : job_.hooks.starts) *candidates.add() = key;
  if (candidates.size != 0) return worker(0);
  Closure closure(plan_.graph());
  Buffer<State> members;
  plan_.survey().key_members(closure, plan_.graph().initial, members);
  plan_.encoding()->write_key(members, candidates.add(), candidates.long_lists);
  rewrite(worker(0), candidates, 0);
  return worker(0);
}

Kernel& Engine::kernel_of(Worker& worker) {
  if (!worker.kernel) [[unlikely]] {
    worker.kernel = plan_.encoding()->make_kernel();
  }
  return *worker.kernel;
}

void Engine::rewrite(Worker& worker, Candidates& candidates, std::size_t first) {
  if (!job_.hooks.make_rewriter) return;
  if (!worker.rewriter)
    worker.rewriter = job_.hooks.make_rewriter(plan_.graph(), *plan_.encoding());
  worker.rewriter->rewrite(candidates, first);
}

void Engine::expand(Worker& worker, IdRange& range, Batch& batch) {
  assert(!range.empty() && range.end <= store_.capacity());
  const std::size_t first = batch.candidates.size;
  const State count = kernel_of(worker).expand(store_.key(range.begin), range.size(), batch);
  assert(count >= 1 && count <= range.size());
  batch.sources.push_back({range.begin, range.begin + count});
  range.begin += count;
  rewrite(worker, batch.candidates, first);
  batch.key_bytes = batch.candidates.bytes();
}

void Engine::expand_candidates(Worker& worker, std::size_t first) {
  Candidates& candidates = worker.batch.candidates;
  const std::size_t end = candidates.size;
  // A copy, since the candidates move as they grow.
  keys_ahead_.clear();
  keys_ahead_.append({candidates.key(first), candidates.key(end)});
  for (std::size_t done = 0; first + done < end;) {
    done += worker.kernel->expand(keys_ahead_.data() + done * candidates.shape.words,
                                  static_cast<State>(end - first - done), worker.batch);
  }
  rewrite(worker, candidates, end);
  worker.batch.key_bytes = candidates.bytes();
}

void Engine::note_expanded_candidate(Worker& worker, std::size_t index, bool is_new) {
  const State id = worker.batch.candidates.ids[index];
  append_range(worker.batch.sources, {id, id + 1});
  if (is_new) return;
  // Its row is written again, but it counts once.
  Buffer<State> members;
  plan_.encoding()->read_members(store_.key(id), members);
  worker.batch.sizes.total -= members.size();
  --worker.expanded_states;
}

bool Engine::expand_all(Worker& worker, IdRange states, Batch& batch) {
  const bool can_shrink = states.size() > fewest_states_in_batch();
  for (IdRange rest = states; !rest.empty(); expand(worker, rest, batch)) {
    if (!can_shrink || batch.key_bytes <= largest_batch_bytes_) continue;
    oversized_state_bytes_ = batch.key_bytes / (rest.begin - states.begin);
    ++worker.oversized_batches;
    return false;
  }
  return true;
}

State Engine::states_for_batch(const StateCost& cost, double candidates, double members) const {
  // Far below the limit, so that it takes a sudden rise to pass it.
  const double bytes = static_cast<double>(largest_batch_bytes_) / 8;
  double states = std::min(candidates / cost.candidates, bytes / cost.key_bytes);
  if (store_.shape().lists) states = std::min(states, members / cost.members);
  return static_cast<State>(std::ceil(states / fewest_states_in_batch())) *
         fewest_states_in_batch();
}

Totals Engine::totals() const {
  Totals sum;
  for (const auto& each : workers_) {
    sum.expanded += each->expanded_states;
    sum.added += each->inserter.added;
    sum.candidates += each->candidates;
    sum.key_bytes += each->key_bytes;
    sum.members += each->sizes.total;
  }
  return sum;
}

StateCost Engine::recent_cost() {
  const Totals present = totals();
  // It sinks slowly, or batches would outgrow their limit again and again on the way to a costly
  // state.
  const double least_bytes =
      std::max({1.0, cost_.key_bytes / 2, static_cast<double>(oversized_state_bytes_.exchange(0))});
  if (present.expanded != costed_.expanded) {
    const auto mean = [&](std::uint64_t Totals::* sum) {
      return static_cast<double>(present.*sum - costed_.*sum) /
             static_cast<double>(present.expanded - costed_.expanded);
    };
    cost_ = {std::max(1.0, mean(&Totals::candidates)), std::max(1.0, mean(&Totals::members)),
             mean(&Totals::added), mean(&Totals::key_bytes)};
    costed_ = present;
  }
  if (const double time = now(); time >= next_look_at_memory_) {
    next_look_at_memory_ = time + kSecondsBetweenLooks;
    largest_batch_bytes_ = std::min<std::uint64_t>(job_.tuning.largest_batch_bytes,
                                                   job_.governor.batch_bytes(job_.team.size()));
  }
  cost_.key_bytes = std::max(cost_.key_bytes, least_bytes);
  return cost_;
}

void Engine::continue_in_order() {
  const auto count = static_cast<State>(states());
  store_.rewind(count);
  for (const auto& each : workers_) each->inserter.start_at(count);
}

void Engine::intern_alone(Candidates& candidates) {
  while (!intern_candidates(candidates, store_, table_, worker(0).inserter, Access::kExclusive)) {
    worker(0).clock.lap(Phase::kMerge);
    grow();
  }
}

void Engine::commit(Worker& worker, Batch& batch) {
  // In members and candidates: some tens of microseconds.
  constexpr std::uint64_t kWorkBetweenReports = 8192;
  if (!in_order_ && workers_.size() > 1) {
    for (const IdRange range : batch.sources) rows_.touch_ahead(range.begin, range.end);
  }
  assert(batch.sources.empty() || batch.candidates.ids.size() >= batch.candidates.size);
  // Rows are mapped ahead, and a few batches of wide ones would pass the limit between two polls.
  if (const auto bytes =
          static_cast<std::uint64_t>(batch.accepting.size() * rows_.bytes_per_state());
      bytes >= Pages::kHugePage / 32)
    job_.governor.require(bytes);
  write_rows(batch, batch.candidates.ids.data(), rows_, worker.index);
  // Fresh memory is written twice, since the system clears it first.
  note_traffic(
      {.streamed_bytes = batch.accepting.size() *
                         (2 * rows_.bytes_per_state() + 3 * sizeof(Word) * store_.shape().words)});
  note_task();
  worker.expanded_states += batch.accepting.size();
  worker.sizes.total += batch.sizes.total;
  worker.sizes.largest = std::max(worker.sizes.largest, batch.sizes.largest);
  worker.candidates += batch.candidates.size;
  worker.key_bytes += batch.key_bytes;
  worker.unreported_work += 16 + 4 * batch.candidates.size + batch.sizes.total;
  batch.clear();
  if (worker.unreported_work < kWorkBetweenReports) return;
  // All threads write the governor's count, so the more there are, the more seldom each does.
  if (++worker.polls % (1 + workers_.size() / 8) == 0) return report(worker);
  worker.unreported_work = 0;
  job_.governor.poll();
}

void Engine::report(Worker& worker) {
  worker.unreported_work = 0;
  const std::uint64_t before = std::exchange(worker.reported_states, worker.inserter.added);
  job_.governor.add_states(worker.inserter.added - before);
}

void Engine::report_all() {
  std::uint64_t added = 0;
  for (const auto& each : workers_)
    added += each->inserter.added - std::exchange(each->reported_states, each->inserter.added);
  job_.governor.add_states(added);
}

void Engine::grow() {
  const double start = now();
  report_all();
  worker(0).clock.stop_skipping();
  // While one thread searches, a helper would only move the table into another core's cache.
  Team alone(1);
  grow_table(table_, in_order_ && !table_shared_ ? alone : job_.team, job_.governor,
             [&](int thread, const std::function<void()>& work) {
               if (thread == 1) ++job_.statistics.shared_growths;
               if (thread != 0) worker(thread).clock.resume();
               work();
               worker(thread).clock.lap(Phase::kGrow);
             });
  worker(0).clock.resume();
  make_room(table_.capacity());
  growth_seconds_ += now() - start;
}

void Engine::grow_without_table() {
  worker(0).clock.stop_skipping();
  make_room(std::min(Governor::kMostStates + KeyStore::kBlock,
                     std::max<std::uint64_t>(KeyStore::kBlock, 2 * store_.capacity())));
}

void Engine::fault_in_for(IdRange states) {
  plan_.encoding()->grow_ahead(job_.team);
  const std::size_t threads = workers_.size();
  const auto new_states = static_cast<std::uint64_t>(cost_.new_states * states.size());
  std::vector<void*> pages;
  rows_.list_fresh_pages(states.begin, states.end, threads, pages);
  store_.list_fresh_pages(found(), std::min(store_.capacity(), found() + new_states), threads,
                          pages);
  // It is only a guess that they will be needed.
  if (pages.empty() || job_.governor.is_short_of(2 * pages.size() * Pages::kHugePage)) return;
  worker(0).clock.lap(Phase::kExpand);
  const double start = now();
  job_.team.run_each(pages.size(), [&](std::size_t page) { Pages::fault_in(pages[page]); });
  const double end = now();
  job_.statistics.grow += end - start;
  for (int thread = 0; job_.tuning.trace && thread < job_.team.size(); ++thread)
    job_.statistics.trace.push_back({thread, Phase::kGrow, start, end});
  worker(0).clock.resume();
}

void Engine::make_room(std::uint64_t states) {
  store_.grow(states);
  rows_.resize_unasked(states);
  worker(0).clock.lap(Phase::kGrow);
}

RawDfa Engine::finish() {
  Statistics& statistics = job_.statistics;
  const auto threads = static_cast<double>(workers_.size());
  double busiest = 0;
  double members = 0;
  report_all();
  for (const auto& each : workers_) {
    each->clock.stop_skipping();
    statistics.expand += each->clock.seconds(Phase::kExpand) / threads;
    statistics.merge += each->clock.seconds(Phase::kMerge) / threads;
    statistics.grow += each->clock.seconds(Phase::kGrow) / threads;
    busiest = std::max(busiest, each->clock.busy_seconds());
    members += static_cast<double>(each->sizes.total);
    statistics.largest_subset = std::max(statistics.largest_subset, each->sizes.largest);
    statistics.lookups += each->inserter.lookups;
    statistics.probes += each->inserter.probes;
    statistics.failed_swaps += each->inserter.failed_swaps;
    statistics.oversized_batches += each->oversized_batches;
    statistics.taken_over += each->inserter.taken_over;
    statistics.trace.insert(statistics.trace.end(), each->clock.trace().begin(),
                            each->clock.trace().end());
  }
  const double mean = statistics.expand + statistics.merge + statistics.grow;
  statistics.imbalance = mean > 0 ? std::max(0.0, busiest / mean - 1) : 0;
  statistics.states = states();
  statistics.mean_subset = members / static_cast<double>(std::max<std::uint64_t>(1, states()));
  rows_.resize(in_order_ ? states() : store_.bound());
  return {plan_.classes(), std::move(rows_), 0, in_order_};
}

}  // namespace powerset::detail
