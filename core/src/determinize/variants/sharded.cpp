// Layers, with a parallel merge. The hash space is cut into one shard for each thread, and a
// subset is only ever looked up by its shard's owner. A shard is one stretch of the table. A probe
// can run over its end, so slots are still filled by compare-and-swap, which almost never fails.
#include <atomic>

#include "determinize/layers.hpp"
#include "determinize/variants/variants.hpp"
#include "subsets/router.hpp"

namespace powerset::detail {
namespace {

class ShardedMerger final : public Merger {
 public:
  explicit ShardedMerger(Engine& engine) : Merger(engine), threads_(engine.job().team.size()) {
    routers_.resize(threads_);
  }

  void after_expanding(Worker& worker, bool alone) override {
    Merger::after_expanding(worker, alone);
    if (alone) return;
    auto& router = routers_[worker.index];
    if (!router) router = std::make_unique<Router>(engine().store().shape(), threads_);
    router->deal(worker.batch.candidates, 32);
  }

  void merge_round() override {
    while (!merge_shards()) engine().grow();
  }

  void before_committing(Worker& worker) override {
    routers_[worker.index]->collect_ids(worker.batch.candidates);
  }

  [[nodiscard]] bool merges_in_parallel() const override { return true; }

 private:
  // False if some owner paused for the table to grow.
  bool merge_shards() {
    std::atomic<bool> finished = true;
    engine().job().team.run([&](int shard) {
      Worker& owner = engine().worker(shard);
      owner.clock.resume();
      for (const auto& router : routers_) {
        if (!engine().intern_shared(owner, router->parcel(shard))) finished = false;
      }
      owner.clock.lap(Phase::kMerge);
    });
    engine().worker(0).clock.resume();
    return finished;
  }

  int threads_;
  std::vector<std::unique_ptr<Router>> routers_;  // one for each producer
};

}  // namespace

RawDfa determinize_sharded(Job& job) {
  return run_engine(job, [](Engine& engine) {
    ShardedMerger merger(engine);
    run_layers(engine, merger);
  });
}

}  // namespace powerset::detail
