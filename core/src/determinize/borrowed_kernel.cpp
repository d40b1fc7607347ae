// A plugin that brings its table and its schedule, and borrows the rest.
#include <fmt/format.h>

#include "automata/closure.hpp"
#include "determinize/plugin.hpp"
#include "determinize/route.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset::detail {
namespace {

class Lender final : public BorrowedKernel {
 public:
  Lender(Job& job, const Plan& plan)
      : job_(job),
        plan_(plan),
        shape_(plan.encoding()->shape()),
        rows_(plan.classes().count, plan.has_dense_rows(), job.team.size()) {
    for (int thread = 0; thread < job.team.size(); ++thread)
      lanes_.push_back(
          std::make_unique<Lane>(shape_, PhaseClock(thread, job.tuning.timers, job.tuning.trace)));
    Closure closure(plan.graph());
    Buffer<State> members;
    plan.survey().key_members(closure, plan.graph().initial, members);
    Candidates first(shape_);
    plan.encoding()->write_key(members, first.add(), first.long_lists);
    hash_candidates(first);
    start_ = keep(0, {first.key(0), first.hashes[0], 0});
  }

  [[nodiscard]] int threads() const override { return job_.team.size(); }
  [[nodiscard]] Subset start() const override { return start_; }

  [[nodiscard]] bool have_same_key(const Subset& one, const Subset& other) const override {
    if (one.hash != other.hash) return false;
    if (!shape_.is_long(one.key)) return std::equal(one.key, one.key + shape_.words, other.key);
    return shape_.is_long(other.key) && long_bytes(one.key) == long_bytes(other.key) &&
           std::memcmp(long_data(one.key), long_data(other.key), long_bytes(one.key)) == 0;
  }

  std::span<Subset> expand(int thread, std::span<const Subset>& sources) override {
    Lane& lane = lane_of(thread);
    if (!lane.batch.sources.empty())
      throw WrongResult("the plugin expands again before it commits");
    if (sources.empty()) return {};
    if (!lane.kernel) {
      lane.clock.resume();
      lane.kernel = plan_.encoding()->make_kernel();
    }
    lane.clock.begin_batch(sources.size());
    // The kernel reads keys in a row, and may take fewer than it is offered.
    const auto offered = static_cast<State>(std::min<std::size_t>(sources.size(), lane.offer));
    lane.keys.reserve(std::size_t{offered} * shape_.words);
    for (Word* place = lane.keys.data(); const Subset& source : sources.first(offered))
      place = std::copy_n(source.key, shape_.words, place);
    const State taken = lane.kernel->expand(lane.keys.data(), offered, lane.batch);
    if (offered == lane.offer || taken < offered)
      lane.offer =
          std::max(plan_.encoding()->states_in_run(), std::min(2 * taken, Kernel::kMostStates));
    for (const Subset& source : sources.first(taken)) {
      append_range(lane.batch.sources, {lane.checked(source.number), source.number + 1});
    }
    sources = sources.subspan(taken);

    Candidates& candidates = lane.batch.candidates;
    hash_candidates(candidates);
    lane.successors.reserve(candidates.size);
    for (std::size_t index = 0; index < candidates.size; ++index)
      lane.successors.data()[index] = {candidates.key(index), candidates.hashes[index], kNoState};
    lane.clock.lap(detail::Phase::kExpand);
    return {lane.successors.data(), candidates.size};
  }

  Subset keep(int thread, Subset subset) override {
    Lane& lane = lane_of(thread);
    Word* key = lane.kept_keys.allocate<Word>(shape_.words);
    std::copy_n(subset.key, shape_.words, key);
    if (shape_.is_long(key)) adopt_long_list(key, lane.kept_lists);
    return {key, subset.hash, subset.number};
  }

  void commit(int thread) override {
    Lane& lane = lane_of(thread);
    Batch& batch = lane.batch;
    lane.clock.lap(detail::Phase::kMerge);
    batch.candidates.ids.resize(batch.candidates.size);
    for (std::size_t index = 0; index < batch.candidates.size; ++index)
      batch.candidates.ids[index] = lane.checked(lane.successors.data()[index].number);
    const std::uint64_t bytes = batch.accepting.size() * rows_.bytes_per_state();
    if (bytes >= Pages::kHugePage / 32) job_.governor.require(bytes);
    while (!try_to_write(lane, thread)) grow_rows(lane);
    note_traffic(
        {.streamed_bytes = 2 * bytes + 3 * batch.accepting.size() * shape_.words * sizeof(Word)});
    note_task();
    lane.committed += batch.accepting.size();
    lane.unreported_work += 16 + batch.candidates.size + batch.sizes.total;
    batch.clear();
    // All threads write the governor's count, so the more there are, the more seldom each does.
    if (lane.unreported_work < kWorkBetweenReports * (1 + lanes_.size() / 8)) return;
    lane.unreported_work = 0;
    job_.governor.add_states(lane.committed - std::exchange(lane.reported, lane.committed));
  }

  void run(const std::function<void(int)>& task) override {
    lanes_[0]->clock.stop_skipping();
    lanes_[0]->clock.lap(detail::Phase::kExpand);
    job_.team.run([&](int thread) {
      Lane& lane = *lanes_[thread];
      lane.clock.resume();
      task(thread);
      lane.clock.stop_skipping();
      lane.clock.lap(detail::Phase::kExpand);
    });
    lanes_[0]->clock.resume();
  }

  void wait_until(int thread, const std::function<bool()>& is_ready) override {
    Lane& lane = lane_of(thread);
    lane.clock.stop_skipping();
    lane.clock.lap(lane.batch.sources.empty() ? detail::Phase::kExpand : detail::Phase::kMerge);
    // A limit may have ended the task that it waits for.
    while (!Team::spin_until(is_ready)) job_.governor.poll();
    lane.clock.resume();
  }

  void book(int thread, BorrowedKernel::Phase phase) override {
    PhaseClock& clock = lane_of(thread).clock;
    clock.stop_skipping();
    if (phase == Phase::kWait) return clock.resume();
    clock.lap(phase == Phase::kGrow ? detail::Phase::kGrow : detail::Phase::kMerge);
  }

  RawDfa finish() {
    book(0, Phase::kGrow);  // the plugin has freed its table
    Statistics& statistics = job_.statistics;
    State bound = 1;
    for (const auto& lane : lanes_) {
      statistics.expand += lane->clock.seconds(detail::Phase::kExpand) / threads();
      statistics.merge += lane->clock.seconds(detail::Phase::kMerge) / threads();
      statistics.grow += lane->clock.seconds(detail::Phase::kGrow) / threads();
      statistics.states += lane->committed;
      std::ranges::copy(lane->clock.trace(), std::back_inserter(statistics.trace));
      bound = std::max(bound, lane->bound);
    }
    statistics.encoding = plan_.encoding()->name();
    rows_.resize_unasked(bound);
    return {plan_.classes(), std::move(rows_), 0, false};
  }

 private:
  static constexpr std::uint64_t kWorkBetweenReports = 8192;

  struct alignas(128) Lane {
    Lane(KeyShape shape, PhaseClock own) : batch(shape), clock(std::move(own)) {}

    State checked(State number) {
      if (number >= Governor::kMostStates)
        throw WrongResult("the plugin has left a subset without a number");
      bound = std::max(bound, number + 1);
      return number;
    }

    Batch batch;
    PhaseClock clock;
    std::unique_ptr<Kernel> kernel;
    Buffer<Word> keys;
    Buffer<Subset> successors;
    Arena kept_keys;
    Arena kept_lists;
    Mutex writing;  // held by all lanes while the rows grow, so writing them shares no word
    State offer = Kernel::kMostStates;
    State bound = 0;  // above each number that it has seen
    std::uint64_t committed = 0;
    std::uint64_t reported = 0;
    std::uint64_t unreported_work = 0;
  };

  Lane& lane_of(int thread) {
    if (thread < 0 || thread >= threads())
      throw WrongResult(fmt::format("the plugin has a thread {}, of {}", thread, threads()));
    return *lanes_[thread];
  }

  bool try_to_write(Lane& lane, int thread) {
    const std::lock_guard lock(lane.writing);
    if (lane.bound > rows_.size()) return false;
    write_rows(lane.batch, lane.batch.candidates.ids.data(), rows_, thread);
    return true;
  }

  void grow_rows(const Lane& asking) {
    std::vector<std::unique_lock<Mutex>> locks;
    locks.reserve(lanes_.size());
    for (const auto& lane : lanes_) locks.emplace_back(lane->writing);
    if (asking.bound > rows_.size())
      rows_.resize_unasked(std::min(Governor::kMostStates, 2 * std::uint64_t{asking.bound}));
  }

  Job& job_;
  const Plan& plan_;
  KeyShape shape_;
  DfaRows rows_;
  std::vector<std::unique_ptr<Lane>> lanes_;
  Subset start_{};
};

}  // namespace

void note_access(const void* word, bool writes) {
  if (thread_model != nullptr) thread_model->touch(word, writes);
}

RawDfa search_by_schedule(Job& job, decltype(Plugin::schedule) schedule) {
  const Plan plan = plan_search(job, Plan::Use::kLent);
  // The DFA is one state, and there is nothing to expand.
  if (plan.encoding() == nullptr) {
    job.statistics.states = 1;
    return follow_route<Schedule>(job);
  }
  Statistics& statistics = job.statistics;
  statistics.prepare = now() - statistics.search_started;
  if (job.tuning.trace)
    statistics.trace.push_back({0, Phase::kPrepare, statistics.search_started, now()});
  Lender lender(job, plan);
  schedule(lender);
  return lender.finish();
}

}  // namespace powerset::detail
