// Layers, with a parallel merge. The hash space is cut into one shard for each thread, and a
// subset is only ever added by its shard's owner. A shard is one stretch of the table. A probe can
// run over its end, so slots are still filled by compare-and-swap, which almost never fails.
//
// An owner takes its parcels in the order of the slices, so the slice that claims a subset is the
// first to name it. Each slice then numbers its claims, and the owners put the numbers in the
// table.
//
// Moving a key to its owner costs about as much as looking it up. So while most successors are
// known, each slice screens its own first, and sends only the rest.
#include <deque>

#include "determinize/route.hpp"
#include "determinize/schedules/rounds.hpp"
#include "subsets/table/claims.hpp"
#include "subsets/table/router.hpp"
#include "subsets/table/screen.hpp"

namespace powerset::detail {
namespace {

class ShardedRounds final : public Rounds {
 public:
  explicit ShardedRounds(Engine& engine)
      : Rounds(engine), claims_(engine.store(), engine.table()) {}

  void share(IdRange& range) override {
    shards_.resize(team().size());
    while (routes_.size() < slices()) routes_.emplace_back(engine().store().shape(), team().size());
    Rounds::share(range);
  }
  [[nodiscard]] bool merges_in_parallel() const override { return true; }

 private:
  struct alignas(64) Shard {
    std::size_t next_slice = 0;  // whose parcel it has yet to look up
    Arena log;
  };

  // The way of one slice's candidates to their owners.
  struct alignas(64) Route {
    Route(KeyShape shape, int owners) : router(shape, owners), unknown(shape) {}

    Router router;
    Candidates unknown;  // after screening
    Buffer<Word*> scratch;
    State first_number = 0;
    Shared<State> claims = 0;
    bool is_screened = false;
  };

  [[nodiscard]] std::size_t list_of(std::size_t slice, int shard) const {
    return slice * shards_.size() + shard;
  }

  // What a slice sends to the owners.
  Candidates& sent(std::size_t slice) {
    return routes_[slice].is_screened ? routes_[slice].unknown : candidates(slice);
  }

  void after_expanding(Worker& worker, std::size_t slice) override {
    Route& route = routes_[slice];
    Candidates& own = candidates(slice);
    route.is_screened = screens_;
    if (screens_) {
      worker.clock.lap(Phase::kExpand);
      Inserter counted;
      screen_candidates(own, own.size, engine().store(), engine().table(), counted,
                        Adder::kOtherThreads);
      worker.inserter.lookups += counted.lookups - own.unknown.size();
      worker.inserter.probes += counted.probes - own.unknown.size();
      worker.clock.lap(Phase::kMerge);
      copy_candidates(own, own.unknown, route.unknown);
    }
    route.router.deal(sent(slice), 32);
  }

  void merge_round() override {
    std::size_t largest = 0;
    std::size_t successors = 0;
    for (std::size_t slice = 0; slice < slices(); ++slice) {
      largest = std::max(largest, routes_[slice].router.largest_parcel());
      successors += candidates(slice).size;
    }
    const std::size_t lists = list_of(slices(), 0);
    has_claims_ = lists <= Claims::most_lists(largest);
    if (!has_claims_) return Rounds::merge_round();

    claims_.reset(lists, largest);
    State next_number = engine().found();
    engine().continue_in_order();
    for (Shard& shard : shards_) shard.next_slice = 0;
    while (!claim_in_shards()) engine().grow();
    for (Route& route : routes_)
      route.first_number = std::exchange(next_number, next_number + route.claims.exchange(0));
    const State added = next_number - routes_[0].first_number;
    engine().worker(0).inserter.added += added;
    screens_ = 3 * std::size_t{added} < successors;
    for_each_slice(
        Phase::kMerge, [](Worker& /*worker*/) {},
        [&](Worker& /*worker*/, std::size_t slice) {
          Route& route = routes_[slice];
          claims_.number_merged(list_of(slice, 0), route.router.places(), route.first_number,
                                route.scratch);
          route.router.collect_ids(sent(slice));
        });
    engine().continue_in_order();
  }

  // False if some owner paused for the table to grow.
  bool claim_in_shards() {
    Shared<bool> finished = true;
    team().run([&](int index) {
      Worker& owner = engine().worker(index);
      Shard& shard = shards_[index];
      owner.clock.resume();
      for (; shard.next_slice < slices(); ++shard.next_slice) {
        Route& route = routes_[shard.next_slice];
        Candidates& parcel = route.router.parcel(index);
        const std::size_t list = list_of(shard.next_slice, index);
        if (shard.next_slice == 0 && parcel.screened == 0) shard.log.reset();
        parcel.fetch_from_other_core();
        if (!claims_.claim(list, parcel, owner.inserter, shard.log)) {
          finished = false;
          break;
        }
        route.claims.fetch_add(claims_.held(list));
      }
      owner.clock.lap(Phase::kMerge);
    });
    engine().worker(0).clock.resume();
    return finished;
  }

  void after_merging(Worker& owner) override {
    for (std::size_t slice = 0; has_claims_ && slice < slices(); ++slice)
      claims_.publish(list_of(slice, owner.index));
    owner.clock.lap(Phase::kMerge);
  }

  void before_committing(std::size_t slice) override {
    if (!has_claims_) return;
    claims_.resolve(sent(slice).ids);
    if (!routes_[slice].is_screened) return;
    Candidates& own = candidates(slice);
    const State* id = sent(slice).ids.data();
    for (const std::uint32_t index : own.unknown) own.ids[index] = *id++;
  }

  Claims claims_;
  bool has_claims_ = false;  // or the latest round was too large for them, and merged on one thread
  bool screens_ = false;
  std::vector<Shard> shards_;
  std::deque<Route> routes_;
};

}  // namespace

RawDfa determinize_sharded(Job& job) { return follow_route<ShardedRounds>(job); }

}  // namespace powerset::detail
