#include "determinize/engine.hpp"

#include "determinize/without_subsets.hpp"
#include "subsets/write_rows.hpp"

namespace powerset::detail {
namespace {

// Ends a search that should start again with bit sets.
struct ListsWereAMistake : std::exception {};

}  // namespace

Engine::Engine(Job& job, const Plan& plan)
    : job_(job),
      plan_(plan),
      rows_(plan.classes().count, plan.encoding()->dense_rows(), job.team.size()),
      store_(plan.encoding()->shape()) {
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
  plan_.encoding()->add_start(worker(0).batch.candidates);
  return worker(0);
}

void Engine::expand(Worker& worker, IdRange& range) {
  if (!worker.kernel) [[unlikely]] {
    worker.kernel = plan_.encoding()->make_kernel();
  }
  const std::uint64_t members_before = worker.batch.sizes.total;
  const State taken = worker.kernel->expand(store_.key(range.begin), range.size(), worker.batch);
  worker.batch.sources.push_back({range.begin, range.begin + taken});
  worker.unreported_work += worker.batch.sizes.total - members_before;
  range.begin += taken;

  // Early enough that little is lost, and only while the search still finds more than it expands.
  constexpr std::uint64_t kFewestJudged = 2048;
  constexpr std::uint64_t kMostJudged = 65536;
  const std::uint64_t expanded = worker.expanded_states += taken;
  if (expanded >= kFewestJudged && expanded <= kMostJudged &&
      worker.inserter.added > expanded + expanded / 8 &&
      static_cast<double>(worker.batch.sizes.total) >
          plan_.regretted_subset_size() * static_cast<double>(expanded)) {
    throw ListsWereAMistake();
  }
}

void Engine::intern_alone(Candidates& candidates) {
  while (!intern_candidates(candidates, store_, table_, worker(0).inserter, Access::kExclusive)) {
    worker(0).clock.lap(Phase::kMerge);
    grow();
  }
}

void Engine::commit(Worker& worker) {
  // In members and candidates: some tens of microseconds.
  constexpr std::uint64_t kWorkBetweenReports = 8192;
  if (!in_order_ && workers_.size() > 1) {
    for (const IdRange range : worker.batch.sources) rows_.touch_ahead(range.begin, range.end);
  }
  write_rows(worker.batch, worker.batch.candidates.ids.data(), rows_, worker.index);
  worker.unreported_work += 16 + 4 * worker.batch.candidates.size;
  worker.batch.clear();
  if (worker.unreported_work >= kWorkBetweenReports) report(worker);
}

void Engine::report(Worker& worker) {
  worker.unreported_work = 0;
  const std::uint64_t before = std::exchange(worker.reported_states, worker.inserter.added);
  job_.governor.add_states(worker.inserter.added - before);
}

void Engine::grow() {
  for (const auto& each : workers_) report(*each);
  job_.governor.require(table_.growth_bytes());
  worker(0).clock.stop_skipping();
  // While one thread searches, a helper would only move the table into another core's cache.
  Team alone(1);
  table_.grow(in_order_ ? alone : job_.team, [&](int thread, const std::function<void()>& work) {
    if (thread != 0) worker(thread).clock.resume();
    work();
    worker(thread).clock.lap(Phase::kGrow);
  });
  worker(0).clock.resume();
  make_room(table_.capacity());
}

void Engine::grow_without_table() {
  worker(0).clock.stop_skipping();
  make_room(std::min(Governor::kMostStates + KeyStore::kBlock,
                     std::max<std::uint64_t>(KeyStore::kBlock, 2 * store_.capacity())));
}

void Engine::make_room(std::uint64_t states) {
  store_.grow(states);
  rows_.resize(states);
  worker(0).clock.lap(Phase::kGrow);
}

std::uint64_t Engine::states() const {
  std::uint64_t sum = 0;
  for (const auto& each : workers_) sum += each->inserter.added;
  return sum;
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
    members += static_cast<double>(each->batch.sizes.total);
    statistics.largest_subset = std::max(statistics.largest_subset, each->batch.sizes.largest);
    statistics.lookups += each->inserter.lookups;
    statistics.probes += each->inserter.probes;
    statistics.failed_swaps += each->inserter.failed_swaps;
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

RawDfa run_engine(Job& job, const std::function<void(Engine&)>& schedule) {
  Statistics& statistics = job.statistics;
  // Books the time since `begin` to a phase that only the calling thread worked on.
  const auto book = [&](Phase phase, double begin, double& seconds, int threads) {
    const double end = now();
    seconds += (end - begin) / threads;
    if (job.tuning.trace) statistics.trace.push_back({0, phase, begin, end});
    return end;
  };
  auto plan = std::make_unique<Plan>(job, true);
  const double prepared = book(Phase::kPrepare, statistics.started, statistics.prepare, 1);
  if (plan->encoding() == nullptr) {
    RawDfa dfa{plan->classes(), rows_without_subsets(plan->graph(), job.governor), 0, true};
    statistics.encoding = "none";
    book(Phase::kExpand, prepared, statistics.expand, job.team.size());
    return dfa;
  }
  auto engine = std::make_unique<Engine>(job, *plan);
  try {
    schedule(*engine);
  } catch (const ListsWereAMistake&) {
    engine.reset();
    plan->switch_to_bit_sets();
    job.governor.begin_dfa();
    statistics.forget_layers();
    book(Phase::kPrepare, prepared, statistics.prepare, 1);
    engine = std::make_unique<Engine>(job, *plan);
    schedule(*engine);
  }
  statistics.encoding = plan->encoding()->name();
  RawDfa dfa = engine->finish();
  const double finished = now();
  engine.reset();
  plan.reset();
  book(Phase::kGrow, finished, statistics.grow, job.team.size());
  return dfa;
}

}  // namespace powerset::detail
