// `sequential`, with those stretches shared that the judge expects to gain. Both number states
// canonically, so it can change between them at any step.
#include "determinize/route.hpp"
#include "determinize/schedules/pipeline.hpp"
#include "determinize/schedules/relay.hpp"
#include "determinize/schedules/sharing_judge.hpp"
#include "system/resources.hpp"
#include "system/thread_supply.hpp"

namespace powerset::detail {
namespace {

// With more, a turn mostly comes while its thread is busy with another task, and all others wait.
constexpr int kMostThreadsInRelay = 2;

// Counting the cores reads files of the system, which a small team can do without.
int threads_with_cores(const Team& team) {
  return team.size() <= kMostThreadsInRelay ? team.size() : std::min(team.size(), usable_cores());
}

template <class Tasks>
class Judged final : public Tasks {
 public:
  explicit Judged(Engine& engine) : Tasks(engine), last_time_(clock()) {}

  bool wants_threads(IdRange rest) override {
    Engine& engine = this->engine();
    const Job& job = engine.job();
    judge_.note_alone(last_step());
    if (job.tuning.alternates) return !std::exchange(shared_last_, false);
    // About a quarter of a run's time does not shrink with its states.
    const State unshared =
        std::min(rest.size(), engine.fewest_states_in_batch() / std::clamp(threads_ / 2, 1, 4));
    const int absent = job.team.has_opened() ? 0 : job.team.size() - 1;
    const int missing = threads_to_create(absent);
    return judge_.should_share(
        {rest.size() - unshared, engine.found() - rest.begin, engine.table().bytes(),
         last_time_ - job.statistics.search_started, threads_, missing, absent - missing,
         has_shared_ ? 0 : engine.worker(0).batch.candidates.keys.capacity_bytes()});
  }

  void share(IdRange& range) override {
    last_time_ = clock();  // starting the threads was paid for once
    has_shared_ = shared_last_ = true;
    Tasks::share(range);
    judge_.note_shared(last_step());
  }

 private:
  // It stands still while the table grows.
  double clock() { return now() - this->engine().growth_seconds(); }

  SharingJudge::Step last_step() {
    // A listed member takes about a quarter as long as a lookup. A bit costs next to nothing.
    const double member_work = this->engine().store().shape().lists ? 0.25 : 0;
    const Totals before = std::exchange(last_totals_, this->engine().totals());
    const double start = std::exchange(last_time_, clock());
    const auto since = [&](std::uint64_t Totals::* count) {
      return static_cast<double>(last_totals_.*count - before.*count);
    };
    return {last_time_ - start, since(&Totals::expanded), since(&Totals::candidates),
            since(&Totals::expanded) + since(&Totals::candidates) +
                member_work * since(&Totals::members)};
  }

  SharingJudge judge_;
  int threads_ = std::max(2, threads_with_cores(this->team()));
  Totals last_totals_;
  double last_time_;
  bool has_shared_ = false;
  bool shared_last_ = false;
};

}  // namespace

RawDfa determinize_auto(Job& job) {
  return threads_with_cores(job.team) <= kMostThreadsInRelay
             ? follow_route<Judged<Relay>>(job, Aim::kSpeed)
             : follow_route<Judged<Pipeline>>(job, Aim::kSpeed);
}

}  // namespace powerset::detail
