#include "determinize/search.hpp"

namespace powerset::detail {
namespace {

enum class SearchEnd : std::uint8_t { kFinished, kNeedsThreads };

class Search {
 public:
  Search(Engine& engine, Schedule& schedule, Postponed* postponed)
      : engine_(engine),
        schedule_(schedule),
        postponed_(postponed),
        job_(engine.job()),
        main_(engine.worker(0)),
        may_run_ahead_(!job_.hooks.watch && !job_.hooks.make_encoding && !job_.hooks.before_layer) {
    engine_.load_start();
    intern_alone();
    engine_.commit(main_);
    begin_layer();
  }

  // The search loop. After kNeedsThreads, another call goes on from where it stopped.
  SearchEnd run() {
    const EncodingReview& review = engine_.plan().review();
    for (; !layer_.empty(); begin_layer()) {
      while (next_ < layer_.end) {
        const State look = postponed_ != nullptr ? postponed_->next_look() : kNoState;
        const State stop = std::min(look, review.next_checkpoint(next_));
        IdRange states{next_, std::min(layer_.end, stop)};
        if (!step(states, stop)) return SearchEnd::kNeedsThreads;
        next_ = states.begin;
        job_.governor.offer_turn();
        // A schedule that leaves canonical order has finished the search in its own way.
        if (!engine_.in_order()) return SearchEnd::kFinished;
        if (next_ == look && restarts_for_a_postponed_step()) {
          regret_ = Regret::kUnprepared;
        } else if (review.is_checkpoint(next_)) {
          const Checkpoint present{next_, engine_.found(), engine_.totals().members,
                                   engine_.plan().encoding()->tree_nodes()};
          regret_ = review.verdict(std::exchange(reviewed_, present), present, engine_.rows());
        }
        if (regret_ != Regret::kNone) return SearchEnd::kFinished;
      }
      job_.statistics.add_layer(record_);
      if (job_.hooks.watch && job_.hooks.watch(engine_.classes(), engine_.rows(), layer_)) break;
    }
    return SearchEnd::kFinished;
  }

  [[nodiscard]] Regret regret() const { return regret_; }

 private:
  bool restarts_for_a_postponed_step() {
    main_.clock.stop_skipping();
    main_.clock.lap(Phase::kExpand);
    const double start = now();
    const bool restarts = postponed_->restarts(engine_);
    job_.statistics.prepare += now() - start;
    main_.clock.resume();
    return restarts;
  }

  // Gives the first of the states their rows, and shortens the range. False, with nothing done, if
  // that takes threads and none stand by.
  bool step(IdRange& states, State stop) {
    if (!wide_) {
      step_narrow(states, stop);
    } else if (job_.team.cores() == 1 || !schedule_.wants_threads({next_, layer_.end})) {
      step_alone_measured(states);
    } else if (job_.team.stands_by()) {
      step_shared(states);
    } else {
      return false;
    }
    return true;
  }

  // A narrow layer has too few lookups to overlap their cache misses. But a successor needs no
  // number to be expanded, so while all prove new, the next layers join the batch. One that is
  // known after all only repeats known successors, and so the numbers stay canonical.
  void step_narrow(IdRange& states, State stop) {
    constexpr std::size_t kMostAhead = 64;
    constexpr std::uint64_t kMostMembers = 4096;
    const Switches& switches = job_.governor.switches();
    const Candidates& candidates = main_.batch.candidates;
    // Writing the rows falls into the next batch's expansion, which saves a look at the clock.
    main_.clock.begin_batch(layer_.size());
    const bool is_whole = states.begin == layer_.begin && states.end == layer_.end;
    engine_.expand(main_, states);
    layer_ends_.clear();
    if (may_run_ahead_ && switches.takes(Step::kAhead, false)) reach_ = kMostAhead;
    if (may_run_ahead_ && reach_ > kMostAhead / 8 && !switches.forbids(Step::kAhead) && is_whole &&
        states.empty()) {
      for (std::size_t done = 0;
           done < candidates.size && candidates.size <= reach_ &&
           main_.batch.sizes.total < kMostMembers && layer_.end + candidates.size <= stop;
           done = layer_ends_.back()) {
        layer_ends_.push_back(candidates.size);
        engine_.expand_candidates(main_, done);
      }
    }
    const std::uint64_t if_all_new = engine_.found() + candidates.size;
    intern_alone();
    if (!layer_ends_.empty()) states.begin = states.end = pass_layers_ahead();
    reach_ = engine_.found() == if_all_new ? std::min(reach_ + 1 + reach_ / 2, kMostAhead) : 0;
    engine_.commit(main_);
  }

  // The candidates that were expanded now have numbers. Returns the first state without a row.
  State pass_layers_ahead() {
    job_.governor.switches().note_taken(Step::kAhead);
    for (std::size_t index = 0; const std::size_t end : layer_ends_) {
      IdRange layer{layer_.end, layer_.end};
      for (; index < end; ++index) {
        const bool is_new = main_.batch.candidates.ids[index] == layer.end;
        engine_.note_expanded_candidate(main_, index, is_new);
        layer.end += is_new ? 1 : 0;
      }
      if (layer.empty()) continue;
      job_.statistics.add_layer(record_);
      layer_ = layer;
      record_ = {job_.statistics.layers, layer_.size()};
    }
    return layer_.end;
  }

  void intern_alone() {
    schedule_.hash(main_.batch.candidates);
    main_.clock.lap(Phase::kExpand);
    schedule_.merge_alone(main_.batch.candidates);
    main_.clock.lap(Phase::kMerge);
  }

  void step_shared(IdRange& states) {
    main_.clock.stop_skipping();
    main_.clock.lap(Phase::kExpand);
    engine_.set_table_shared(schedule_.merges_in_parallel());
    schedule_.share(states);
    engine_.set_table_shared(false);
    job_.statistics.shared_states += states.begin - next_;
  }

  // Notes what more threads would have shared, for layers.csv.
  void step_alone_measured(IdRange& states) {
    const PhaseClock& clock = main_.clock;
    const auto shareable = [&] {
      return clock.timed_seconds(Phase::kExpand) +
             (schedule_.merges_in_parallel() ? clock.timed_seconds(Phase::kMerge) : 0);
    };
    const double grown = clock.timed_seconds(Phase::kGrow);
    const double before = shareable();
    main_.clock.begin_batch(UINT64_MAX);
    engine_.expand(main_, states);
    intern_alone();
    engine_.commit(main_);
    const double seconds = shareable() - before;
    record_.work += seconds + clock.timed_seconds(Phase::kGrow) - grown;
    record_.span = std::max(record_.span, seconds / (states.begin - next_));
  }

  void begin_layer() {
    layer_ = {next_, engine_.found()};
    if (job_.hooks.before_layer)
      job_.hooks.before_layer({engine_.store().key(next_), layer_.size()}, job_.team);
    record_ = {job_.statistics.layers, layer_.size()};
    wide_ = engine_.is_wide(main_, std::array{layer_}, layer_.size());
  }

  Engine& engine_;
  Schedule& schedule_;
  Postponed* postponed_;
  Job& job_;
  Worker& main_;
  bool may_run_ahead_;
  std::size_t reach_ = 0;                // in candidates
  std::vector<std::size_t> layer_ends_;  // among those that were expanded ahead
  IdRange layer_;
  State next_ = 0;  // the first state without a row
  bool wide_ = false;
  Checkpoint reviewed_;
  Regret regret_ = Regret::kNone;
  LayerRecord record_;
};

}  // namespace

Regret search(Engine& engine, Schedule& schedule, Postponed* postponed) {
  Search loop(engine, schedule, postponed);
  SearchEnd end = loop.run();
  if (end == SearchEnd::kNeedsThreads) engine.job().team.with_threads([&] { end = loop.run(); });
  assert(end != SearchEnd::kNeedsThreads);
  engine.worker(0).clock.stop_skipping();
  engine.worker(0).clock.lap(Phase::kExpand);
  return loop.regret();
}

}  // namespace powerset::detail
