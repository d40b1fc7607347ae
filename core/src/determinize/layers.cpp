#include "determinize/layers.hpp"

#include "determinize/layer_tasks.hpp"

namespace powerset::detail {
namespace {

// The last record also holds the sums of all later layers. The model stays an upper bound with
// them.
constexpr std::uint64_t kRecordedLayers = 1024;

class LayerSearch {
 public:
  LayerSearch(Engine& engine, Merger& merger)
      : engine_(engine), merger_(merger), job_(engine.job()), main_(engine.worker(0)) {}

  void start() {
    merger_.after_expanding(engine_.load_start(), true);
    merger_.merge_alone(main_);
    engine_.commit(main_);
    main_.inserter.hand_over(layer_);
  }

  // With `shares` false, it stops at a wide layer by whose end the search would have taken
  // `patience` seconds.
  Frontier run(bool shares, double patience) {
    while (!layer_.empty()) {
      LayerRecord record{job_.statistics.layers};
      for (const IdRange range : layer_) record.width += range.size();
      const bool wide = engine_.is_wide(main_, layer_, record.width);
      if (wide && shares) {
        run_in_rounds(record.width);
      } else if (wide) {
        if (job_.team.size() > 1 && expected_seconds(record.width) >= patience) break;
        run_alone_measured(record);
      } else {
        for (IdRange range : layer_) {
          while (!range.empty()) step_alone(range, record.width);
        }
      }
      note(record);
      const bool stop = job_.watch && job_.watch(engine_.classes(), engine_.rows(), layer_);
      layer_.clear();
      if (stop) break;
      for (int index = 0; index < (wide ? job_.team.size() : 1); ++index) {
        engine_.worker(index).inserter.hand_over(layer_);
      }
    }
    main_.clock.stop_skipping();
    main_.clock.lap(Phase::kExpand);
    return layer_;
  }

 private:
  // When the run would end this layer, at its pace so far.
  [[nodiscard]] double expected_seconds(std::uint64_t width) const {
    const double elapsed = now() - job_.statistics.started;
    const double searching = elapsed - job_.statistics.prepare;
    const std::uint64_t expanded = std::max<std::uint64_t>(1, engine_.states() - width);
    return searching + searching * static_cast<double>(width) / static_cast<double>(expanded);
  }

  // Writing the rows falls into the next batch's expansion, which saves a look at the clock.
  void step_alone(IdRange& range, std::uint64_t width) {
    main_.clock.begin_batch(width);
    engine_.expand(main_, range);
    merger_.after_expanding(main_, true);
    main_.clock.lap(Phase::kExpand);
    merger_.merge_alone(main_);
    main_.clock.lap(Phase::kMerge);
    engine_.commit(main_);
  }

  void run_alone_measured(LayerRecord& record) {
    main_.clock.stop_skipping();
    const auto shareable = [&] {
      const PhaseClock& clock = main_.clock;
      return clock.timed_seconds(Phase::kExpand) +
             (merger_.merges_in_parallel() ? clock.timed_seconds(Phase::kMerge) : 0);
    };
    const double grown = main_.clock.timed_seconds(Phase::kGrow);
    for (IdRange range : layer_) {
      while (!range.empty()) {
        const double before = shareable();
        const State first = range.begin;
        step_alone(range, UINT64_MAX);
        const double seconds = shareable() - before;
        record.work += seconds;
        record.span = std::max(record.span, seconds / (range.begin - first));
      }
    }
    record.work += main_.clock.timed_seconds(Phase::kGrow) - grown;
  }

  void run_in_rounds(std::uint64_t width) {
    engine_.leave_canonical_order();
    main_.clock.stop_skipping();
    main_.clock.lap(Phase::kExpand);
    cut_tasks(width);
    std::vector<IdRange> unfinished(job_.team.size());
    for (bool more = true;;) {
      job_.team.run([&](int index) {
        Worker& worker = engine_.worker(index);
        worker.clock.resume();
        if (!worker.batch.sources.empty()) merger_.before_committing(worker);
        engine_.commit(worker);
        if (more) expand_share(worker, unfinished[index]);
        worker.clock.lap(Phase::kExpand);
      });
      main_.clock.resume();
      if (!more) return;
      merger_.merge_round();
      more = !tasks_.all_taken() || !std::ranges::all_of(unfinished, &IdRange::empty);
    }
  }

  void cut_tasks(std::uint64_t width) {
    // Lists vary in cost, so small tasks balance better. Bit sets cost the same for any batch.
    const std::uint64_t tasks =
        std::uint64_t{engine_.store().shape().lists ? 4U : 1U} * job_.team.size();
    const auto most = static_cast<State>(
        std::min<std::uint64_t>((width + tasks - 1) / tasks, Kernel::kMostStates));
    tasks_.reset(layer_, most);
  }

  void expand_share(Worker& worker, IdRange& unfinished) {
    IdRange range = unfinished;
    for (const RoundQuota quota(worker.batch); !quota.is_met();) {
      if (range.empty()) range = tasks_.take(worker.index);
      if (range.empty()) break;
      engine_.expand(worker, range);
    }
    unfinished = range;
    merger_.after_expanding(worker, false);
  }

  void note(const LayerRecord& record) {
    Statistics& statistics = job_.statistics;
    ++statistics.layers;
    statistics.widest_layer = std::max(statistics.widest_layer, record.width);
    auto& records = statistics.layer_records;
    if (records.size() < kRecordedLayers) {
      records.push_back(record);
    } else {
      records.back().width += record.width;
      records.back().work += record.work;
      records.back().span += record.span;
    }
  }

  Engine& engine_;
  Merger& merger_;
  Job& job_;
  Worker& main_;
  Frontier layer_;
  LayerTasks tasks_{job_.team.size()};
};

}  // namespace

void Merger::after_expanding(Worker& worker, bool /*alone*/) {
  engine_.hash(worker.batch.candidates);
}

void Merger::merge_alone(Worker& worker) { engine_.intern_alone(worker.batch.candidates); }

void Merger::merge_round() {
  for (int index = 0; index < engine_.job().team.size(); ++index)
    merge_alone(engine_.worker(index));
  engine_.worker(0).clock.lap(Phase::kMerge);
}

Frontier run_until_wide(Engine& engine, Merger& merger, double patience) {
  LayerSearch search(engine, merger);
  search.start();
  return search.run(false, patience);
}

void run_layers(Engine& engine, Merger& merger) {
  LayerSearch search(engine, merger);
  search.start();
  if (search.run(false, 0).empty()) return;
  engine.job().team.with_threads([&] { search.run(true, 0); });
}

}  // namespace powerset::detail
