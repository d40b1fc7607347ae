#include "determinize/search.hpp"

namespace powerset::detail {
namespace {

enum class SearchEnd : std::uint8_t { kFinished, kNeedsThreads };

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
        if (!review.is_checkpoint(next_)) continue;
        regret_ = review.verdict(next_, engine_.found(), engine_.totals().members,
                                 engine_.plan().encoding()->tree_nodes(), engine_.rows());
        if (regret_ != Regret::kNone) return SearchEnd::kFinished;
      }
      job_.statistics.add_layer(record_);
      if (job_.hooks.watch && job_.hooks.watch(engine_.classes(), engine_.rows(), layer_)) break;
    }
    return SearchEnd::kFinished;
  }

  [[nodiscard]] Regret regret() const { return regret_; }

 private:
  // Gives the first of the states their rows, and shortens the range. False, with nothing done, if
  // that takes threads and none stand by.
  bool step(IdRange& states) {
    if (!wide_) {
      step_alone(states, layer_.size());
    } else if (job_.team.cores() == 1 || !schedule_.wants_threads({next_, layer_.end})) {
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

  // Notes what more threads would have shared, for layers.csv.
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
    if (job_.hooks.before_layer)
      job_.hooks.before_layer({engine_.store().key(next_), layer_.size()}, job_.team);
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
  Regret regret_ = Regret::kNone;
  LayerRecord record_;
};

}  // namespace

Regret search(Engine& engine, Schedule& schedule) {
  Search loop(engine, schedule);
  SearchEnd end = loop.run();
  if (end == SearchEnd::kNeedsThreads) engine.job().team.with_threads([&] { end = loop.run(); });
  assert(end != SearchEnd::kNeedsThreads);
  engine.worker(0).clock.stop_skipping();
  engine.worker(0).clock.lap(Phase::kExpand);
  return loop.regret();
}

}  // namespace powerset::detail
