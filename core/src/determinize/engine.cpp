#include "determinize/engine.hpp"

#include <cmath>

#include "subsets/encodings/split.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {
namespace {

// At the memory that is left for batches.
constexpr double kSecondsBetweenLooks = 0.005;

// The batch has just taken the successors of the range's first states.
void note_sources(Batch& batch, IdRange& range, State count) {
  batch.sources.push_back({range.begin, range.begin + count});
  range.begin += count;
}

}  // namespace

Engine::Engine(Job& job, const Plan& plan)
    : store_(plan.encoding()->shape()),
      job_(job),
      plan_(plan),
      rows_(plan.classes().count, plan.encoding()->dense_rows(), job.team.size()),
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
  // A watcher needs each layer's rows at once.
  if (plan.is_for_one_process() && plan.has_whole_bit_sets() && !job.hooks.watch &&
      EqualRows::may_pay(plan.graph())) {
    equal_rows_ = std::make_unique<EqualRows>(plan.graph(), job.shared_key_settings(),
                                              job.tuning.seeks_equal_rows_at_once);
  }
}

Worker& Engine::load_start() {
  Closure closure(plan_.graph());
  Buffer<State> members;
  plan_.survey().key_members(closure, plan_.graph().initial, members);
  Candidates& candidates = worker(0).batch.candidates;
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
  if (equal_rows_ && equal_rows_->is_worth_trying(range)) {
    expand_unless_equal(worker, range, batch);
  } else {
    const State count = kernel_of(worker).expand(store_.key(range.begin), range.size(), batch);
    assert(count >= 1 && count <= range.size());
    note_sources(batch, range, count);
  }
  rewrite(worker, batch.candidates, first);
  batch.key_bytes = batch.candidates.bytes();
}

void Engine::expand_unless_equal(Worker& worker, IdRange& range, Batch& batch) {
  const std::size_t words = store_.shape().words;
  if (!worker.sifting) worker.sifting = std::make_unique<EqualRows::Scratch>(store_.shape());
  for (auto keys = equal_rows_->sift(store_, range, *worker.sifting, batch); !keys.empty();) {
    const auto count = static_cast<State>(keys.size() / words);
    keys = keys.subspan(words * kernel_of(worker).expand(keys.data(), count, batch));
  }
}

void Engine::fill_skipped_rows() {
  const double start = now();
  for (const auto& each : workers_) {
    const std::span<const SkippedState> states = each->skipped;
    job_.team.run_pieces(
        states.size(), rows_per_piece(rows_), [&](std::size_t begin, std::size_t end) {
          equal_rows_->fill_rows(states.subspan(begin, end - begin), store_, rows_);
          job_.governor.poll();
        });
    job_.statistics.copied_rows += states.size();
  }
  job_.statistics.expand += now() - start;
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

bool Engine::expand_split(IdRange& range) {
  if (!plan_.encoding()->can_split()) return false;
  const std::size_t fewest = job_.tuning.split_members;
  const Word* key = store_.key(range.begin);
  // A union of many words starts with one state, whose closure holds them all.
  const bool follows_epsilon = range.begin == 0 && plan_.graph().epsilon_edges >= fewest;
  const bool is_huge = store_.shape().is_long(key) && long_bytes(key) >= fewest * sizeof(State);
  if (!follows_epsilon && !is_huge) return false;
  const SplitSubset subset(plan_.graph(), plan_.survey(), key, follows_epsilon, fewest);
  if (subset.seeds() < fewest) return false;

  Batch& batch = worker(0).batch;
  job_.team.with_threads([&] {
    subset.expand(
        job_.team, [&](int thread) -> Kernel& { return kernel_of(worker(thread)); }, batch);
  });
  rewrite(worker(0), batch.candidates, 0);
  note_sources(batch, range, 1);
  batch.key_bytes = batch.candidates.bytes();
  ++job_.statistics.split_subsets;
  return true;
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
  assert(batch.candidates.ids.size() >= batch.candidates.size);
  write_rows(batch, batch.candidates.ids.data(), rows_, worker.index);
  for (const IdRange range : batch.sources)
    worker.end_of_rows = std::max(worker.end_of_rows, range.end);
  worker.skipped.append(batch.skipped);
  worker.expanded_states += batch.accepting.size() + batch.skipped.size();
  worker.sizes.total += batch.sizes.total;
  worker.sizes.largest = std::max(worker.sizes.largest, batch.sizes.largest);
  worker.candidates += batch.candidates.size;
  worker.key_bytes += batch.key_bytes;
  worker.unreported_work += 16 + 4 * batch.candidates.size + batch.sizes.total;
  batch.clear();
  if (worker.unreported_work >= kWorkBetweenReports) report(worker);
}

void Engine::report(Worker& worker) {
  worker.unreported_work = 0;
  const std::uint64_t before = std::exchange(worker.reported_states, worker.inserter.added);
  job_.governor.add_states(worker.inserter.added - before);
}

void Engine::grow() {
  const double start = now();
  for (const auto& each : workers_) report(*each);
  worker(0).clock.stop_skipping();
  // While one thread searches, a helper would only move the table into another core's cache.
  Team alone(1);
  grow_table(table_, in_order_ && !table_shared_ ? alone : job_.team, job_.governor,
             [&](int thread, const std::function<void()>& work) {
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
  job_.statistics.grow += now() - start;
  worker(0).clock.resume();
}

// The room so far is full of states, so each of its rows will be written.
void Engine::choose_cell_width(std::uint64_t states) {
  if (!rows_.dense() || !plan_.is_for_one_process()) return;
  const Tuning& tuning = job_.tuning;
  const std::uint64_t wide_bytes = sizeof(State) * rows_.classes() * rows_.size();
  const bool narrow = rows_.classes() >= tuning.fewest_narrow_classes &&
                      wide_bytes >= tuning.fewest_narrow_bytes &&
                      states <= tuning.most_narrow_states;
  State written = 0;
  for (const auto& each : workers_) written = std::max(written, each->end_of_rows);
  rows_.set_narrow(narrow, written);
}

void Engine::make_room(std::uint64_t states) {
  store_.grow(states);
  choose_cell_width(states);
  rows_.resize_unasked(states);
  worker(0).clock.lap(Phase::kGrow);
}

RawDfa Engine::finish() {
  Statistics& statistics = job_.statistics;
  const auto threads = static_cast<double>(workers_.size());
  double busiest = 0;
  double members = 0;
  for (const auto& each : workers_) {
    report(*each);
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
  if (equal_rows_) fill_skipped_rows();
  statistics.states = states();
  statistics.mean_subset = members / static_cast<double>(std::max<std::uint64_t>(1, states()));
  rows_.resize(in_order_ ? states() : store_.bound());
  return {plan_.classes(), std::move(rows_), 0, in_order_};
}

}  // namespace powerset::detail
