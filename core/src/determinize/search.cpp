#include "determinize/search.hpp"

#include "automata/nfa_data.hpp"
#include "determinize/direct_search.hpp"
#include "determinize/without_subsets.hpp"

namespace powerset::detail {
namespace {

class Search {
 public:
  Search(Engine& engine, Schedule& schedule)
      : engine_(engine), schedule_(schedule), job_(engine.job()), main_(engine.worker(0)) {
    engine_.load_start();
    merge_alone();
    begin_layer();
  }

  // The search loop. After kNeedsThreads, another call goes on from where it stopped.
  SearchEnd run() {
    const EncodingReview& review = engine_.plan().review();
    for (; !layer_.empty(); begin_layer()) {
      while (next_ < layer_.end) {
        IdRange states{next_, std::min(layer_.end, review.next_checkpoint(next_))};
        if (!step(states)) return SearchEnd::kNeedsThreads;
        next_ = states.begin;
        job_.governor.offer_turn();
        // A schedule that leaves canonical order has finished the search in its own way.
        if (!engine_.in_order()) return SearchEnd::kFinished;
        if (review.is_checkpoint(next_) &&
            review.regrets(next_, engine_.found(), engine_.totals().members,
                           engine_.plan().encoding()->tree_nodes()))
          return SearchEnd::kNeedsOtherEncoding;
      }
      job_.statistics.add_layer(record_);
      if (job_.hooks.watch && job_.hooks.watch(engine_.classes(), engine_.rows(), layer_)) break;
    }
    return SearchEnd::kFinished;
  }

 private:
  // Gives the first of the states their rows, and shortens the range. False, with nothing done, if
  // that takes threads and none stand by.
  bool step(IdRange& states) {
    if (layer_.size() < static_cast<State>(job_.team.size()) && engine_.expand_split(states)) {
      merge_alone();
    } else if (!wide_) {
      step_alone(states, layer_.size());
    } else if (job_.team.size() == 1 || !schedule_.wants_threads({next_, layer_.end})) {
      step_alone_measured(states);
    } else if (job_.team.stands_by()) {
      step_shared(states);
    } else {
      return false;
    }
    return true;
  }

  // Writing the rows falls into the next batch's expansion, which saves a look at the clock.
  void step_alone(IdRange& states, std::uint64_t width) {
    main_.clock.begin_batch(width);
    engine_.expand(main_, states);
    merge_alone();
  }

  void merge_alone() {
    schedule_.hash(main_.batch.candidates);
    main_.clock.lap(Phase::kExpand);
    schedule_.merge_alone(main_.batch.candidates);
    main_.clock.lap(Phase::kMerge);
    engine_.commit(main_);
  }

  void step_shared(IdRange& states) {
    main_.clock.stop_skipping();
    main_.clock.lap(Phase::kExpand);
    engine_.set_table_shared(schedule_.merges_in_parallel());
    schedule_.share(states);
    engine_.set_table_shared(false);
    job_.statistics.shared_states += states.begin - next_;
  }

  // Notes what more threads would have shared, for the projection.
  void step_alone_measured(IdRange& states) {
    const PhaseClock& clock = main_.clock;
    const auto shareable = [&] {
      return clock.timed_seconds(Phase::kExpand) +
             (schedule_.merges_in_parallel() ? clock.timed_seconds(Phase::kMerge) : 0);
    };
    const double grown = clock.timed_seconds(Phase::kGrow);
    const double before = shareable();
    step_alone(states, UINT64_MAX);
    const double seconds = shareable() - before;
    record_.work += seconds + clock.timed_seconds(Phase::kGrow) - grown;
    record_.span = std::max(record_.span, seconds / (states.begin - next_));
  }

  void begin_layer() {
    layer_ = {next_, engine_.found()};
    record_ = {job_.statistics.layers, layer_.size()};
    wide_ = engine_.is_wide(main_, std::array{layer_}, layer_.size());
  }

  Engine& engine_;
  Schedule& schedule_;
  Job& job_;
  Worker& main_;
  IdRange layer_;
  State next_ = 0;  // the first state without a row
  bool wide_ = false;
  LayerRecord record_;
};

SearchEnd search_with(Engine& engine, std::unique_ptr<Schedule> schedule) {
  const SearchEnd end = search(engine, *schedule);
  schedule.reset();
  engine.worker(0).clock.lap(Phase::kMerge);  // freeing a schedule's own index takes time
  return end;
}

}  // namespace

SearchEnd search(Engine& engine, Schedule& schedule) {
  Search loop(engine, schedule);
  SearchEnd end = loop.run();
  if (end == SearchEnd::kNeedsThreads) engine.job().team.with_threads([&] { end = loop.run(); });
  assert(end != SearchEnd::kNeedsThreads);
  engine.worker(0).clock.stop_skipping();
  engine.worker(0).clock.lap(Phase::kExpand);
  return end;
}

RawDfa run_search(Job& job, std::unique_ptr<Schedule> (*make_schedule)(Engine&)) {
  Statistics& statistics = job.statistics;
  // Books the time since `begin` to a phase that only the calling thread worked on.
  const auto book = [&](Phase phase, double begin, double& seconds, int threads) {
    const double end = now();
    seconds += (end - begin) / threads;
    if (job.tuning.trace) statistics.trace.push_back({0, phase, begin, end});
    return end;
  };
  const auto finished_early = [&](std::string_view encoding, SymbolClasses classes, DfaRows& rows) {
    job.governor.count_states(rows.size());
    statistics.encoding = encoding;
    statistics.search_ended =
        book(Phase::kExpand, statistics.search_started, statistics.expand, job.team.size());
    return RawDfa{std::move(classes), std::move(rows), 0, true};
  };
  if (job.tuning.encoding == EncodingChoice::kBest && !job.hooks.make_rewriter &&
      !job.nfa.data().spelled) {
    const Graph& graph = job.nfa.data().graph;
    if (auto rows = copy_if_deterministic(graph, job.governor))
      return finished_early("none", SymbolClasses::singletons(graph.symbols), *rows);
    if (job.may_search_directly && !job.hooks.watch && needs_no_preparation(graph)) {
      if (auto rows = search_directly(graph, Survey(), job.governor))
        return finished_early("direct", SymbolClasses::singletons(graph.symbols), *rows);
      job.may_search_directly = false;
    }
  }
  auto plan = std::make_unique<Plan>(job, Plan::Use::kOneProcess);
  if (auto& rows = plan->direct_rows()) return finished_early("direct", plan->classes(), *rows);
  const double prepared = book(Phase::kPrepare, statistics.search_started, statistics.prepare, 1);
  if (plan->encoding() == nullptr) {
    RawDfa dfa{plan->classes(), rows_without_subsets(plan->graph(), job.governor), 0, true};
    statistics.encoding = "none";
    book(Phase::kExpand, prepared, statistics.expand, job.team.size());
    return dfa;
  }
  auto engine = std::make_unique<Engine>(job, *plan);
  while (search_with(*engine, make_schedule(*engine)) == SearchEnd::kNeedsOtherEncoding) {
    statistics.restarted_after = engine->found();
    engine.reset();
    plan->switch_encoding();
    job.governor.begin_count();
    statistics.forget_layers();
    book(Phase::kPrepare, prepared, statistics.prepare, 1);
    engine = std::make_unique<Engine>(job, *plan);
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
