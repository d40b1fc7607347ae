// The `mpi` variant. Each subset belongs to one rank, by its hash, and only that rank stores it.
//
// Ranks go in rounds of bounded size: expand some of their own states, send the successors to their
// owners, intern what arrives, and send the numbers back. There are no layers: each rank takes the
// oldest states that it has.
#include "distributed/search.hpp"

#include <fmt/format.h>

#include <deque>

#include "determinize/engine.hpp"
#include "determinize/route.hpp"
#include "determinize/without_subsets.hpp"
#include "distributed/exchange.hpp"
#include "subsets/table/write_rows.hpp"
#include "system/thread_supply.hpp"

namespace powerset::distributed {
namespace {

using namespace detail;

class RankSearch {
 public:
  RankSearch(World& world, Engine& engine, std::uint64_t max_states, DfaPart& part)
      : world_(world),
        engine_(engine),
        team_(engine.job().team),
        max_states_(max_states),
        part_(part),
        queues_(team_.size()) {
    part.ranks = DfaRows(engine.rows().classes(), engine.rows().dense(), team_.size());
    for (int lane = 0; lane < team_.size(); ++lane)
      lanes_.push_back(std::make_unique<Lane>(engine.store().shape(), world));
  }

  void run() {
    world_.attempt([&] {
      engine_.leave_canonical_order();
      engine_.grow();
      if (world_.rank() == 0) engine_.load_start();
    });
    for (bool first = true;; first = false) {
      world_.attempt([&] { expand(); });
      const Status all = exchange_headers();
      end_on_any_failure(all);
      if (all.has_work == 0) return;
      if (first)
        part_.start_rank =
            static_cast<int>(world_.max(world_.rank() == 0 ? lanes_[0]->router().owners()[0] : 0));
      exchange(&Lane::list_key_messages);
      world_.attempt([&] { first ? intern_start() : intern(all); });
      exchange(&Lane::list_id_messages);
    }
  }

 private:
  // What each rank tells all others before a round's messages, and the same for all ranks together.
  struct Status {
    void add(const Status& other) {
      failed |= other.failed;
      states += other.states;
      has_work |= other.has_work;
      full_capacity = std::max(full_capacity, other.full_capacity);
    }

    std::uint64_t failed;
    std::uint64_t states;
    std::uint64_t has_work;
    std::uint64_t full_capacity;  // of a key store that is nearly full, or 0
  };
  using StatusWords = std::array<std::uint64_t, sizeof(Status) / sizeof(std::uint64_t)>;

  // Writes the last round's rows, and starts the next.
  void expand() {
    share_work();
    part_.ranks.resize_unasked(engine_.rows().size());
    team_.run([&](int lane) {
      Worker& worker = engine_.worker(lane);
      Router& router = lanes_[lane]->router();
      worker.clock.resume();
      if (!worker.batch.sources.empty()) {
        router.collect_ids(worker.batch.candidates);
        write_rows(worker.batch, router.owners().data(), part_.ranks, lane);
      }
      if (part_.rounds > 0) engine_.commit(worker);
      auto& queue = queues_[lane];
      while (!queue.empty() && !RoundQuota::is_met(worker.batch)) {
        engine_.expand(worker, queue.front());
        if (queue.front().empty()) queue.pop_front();
      }
      engine_.hash(worker.batch.candidates);
      lanes_[lane]->deal(worker.batch.candidates);
      worker.clock.lap(Phase::kExpand);
    });
    ++part_.rounds;
  }

  // Deals the new states out to the lanes, a kernel's batch at a time.
  void share_work() {
    Frontier fresh;
    for (int lane = 0; lane < team_.size(); ++lane) engine_.worker(lane).inserter.hand_over(fresh);
    for (IdRange range : fresh) {
      append_range(part_.states, range);
      while (!range.empty()) {
        const State size =
            team_.size() == 1 ? range.size() : std::min(range.size(), Kernel::kMostStates);
        append_range(queues_[next_lane_++ % queues_.size()], {range.begin, range.begin + size});
        range.begin += size;
      }
    }
  }

  Status own_status() {
    bool has_work = false;
    for (int lane = 0; lane < team_.size(); ++lane) {
      const Batch& batch = engine_.worker(lane).batch;
      has_work = has_work || !batch.sources.empty() || batch.candidates.size != 0;
    }
    const KeyStore& store = engine_.store();
    const std::uint64_t margin =
        std::min<std::uint64_t>(store.capacity() / 8, 2 * RoundQuota::kCandidates * lanes_.size());
    return {world_.has_failed() ? 1U : 0U, engine_.states(), has_work ? 1U : 0U,
            store.bound() + margin > store.capacity() ? store.capacity() : 0};
  }

  // A header is the sender's status, and then the sizes of its lanes' messages to the receiver.
  Status exchange_headers() {
    const Governor::Scope unwatched(nullptr);  // one rank must not fail between two collectives
    StatusWords status = std::bit_cast<StatusWords>(own_status());
    const auto place_of = [&](int rank, std::size_t lane) {
      return (status.size() + Lane::kHeaderWords * lanes_.size()) * rank + status.size() +
             Lane::kHeaderWords * lane;
    };
    std::vector<std::uint64_t> headers;
    for (int rank = 0; rank < world_.size(); ++rank) {
      headers.insert(headers.end(), status.begin(), status.end());
      headers.resize(place_of(rank, lanes_.size()));
      for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
        lanes_[lane]->announce(rank, &headers[place_of(rank, lane)]);
    }
    headers = world_.all_to_all(headers);
    Status all{};
    for (int rank = 0; rank < world_.size(); ++rank) {
      std::copy_n(&headers[place_of(rank, 0) - status.size()], status.size(), status.begin());
      all.add(std::bit_cast<Status>(status));
      for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
        lanes_[lane]->expect(rank, &headers[place_of(rank, lane)]);
    }
    part_.total_states = all.states;
    return all;
  }

  // All ranks have the same status, so all throw or none.
  void end_on_any_failure(const Status& all) {
    if (max_states_ != 0 && all.states > max_states_) {
      world_.together([&] {
        throw LimitError(
            fmt::format("the limit of {} states was passed after {} DFA states on all ranks",
                        max_states_, all.states));
      });
    }
    if (all.failed != 0) world_.agree();
  }

  void exchange(void (Lane::*list)(std::vector<Message>&, std::vector<Message>&)) {
    std::vector<Message> sends;
    std::vector<Message> receives;
    for (const auto& lane : lanes_) (*lane.*list)(sends, receives);
    world_.exchange(sends, receives);
  }

  // On one thread, so that the start state gets number 0.
  void intern_start() {
    Candidates& arrived = lanes_[0]->arrived_from(0);
    engine_.hash(arrived);
    engine_.intern_alone(arrived);
  }

  void intern(const Status& all) {
    engine_.worker(0).clock.resume();
    // Ranks fill up at nearly the same time. If each grew alone, all would wait for each in turn.
    if (all.full_capacity >= engine_.store().capacity()) engine_.grow();
    for (std::atomic<bool> finished = false; !finished.exchange(true);) {
      team_.run([&](int lane) {
        Worker& worker = engine_.worker(lane);
        worker.clock.resume();
        for (int rank = 0; rank < world_.size(); ++rank) {
          Candidates& arrived = lanes_[lane]->arrived_from(rank);
          if (arrived.hashes.size() != arrived.size) engine_.hash(arrived);
          if (team_.size() == 1) {
            engine_.intern_alone(arrived);
          } else if (!engine_.intern_shared(worker, arrived)) {
            finished = false;
          }
        }
        worker.clock.lap(Phase::kMerge);
      });
      if (!finished) engine_.grow();
    }
  }

  World& world_;
  Engine& engine_;
  Team& team_;
  std::uint64_t max_states_;
  DfaPart& part_;
  std::vector<std::unique_ptr<Lane>> lanes_;
  std::vector<std::deque<IdRange>> queues_;
  std::size_t next_lane_ = 0;
};

void search_with_plan(World& world, Job& job, const Plan& plan, std::uint64_t max_states,
                      DfaPart& part) {
  part.classes = plan.classes();
  if (plan.encoding() == nullptr) {
    part.rows = rows_without_subsets(plan.graph(), job.governor);
    if (world.rank() == 0) part.states = {{0, 1}};
    part.total_states = 1;
    job.statistics.route.note("copy");
    return;
  }
  job.statistics.encoding = plan.encoding()->name();
  Engine engine(job, plan);
  job.team.with_threads([&] { RankSearch(world, engine, max_states, part).run(); });
  world.together([&] { part.rows = engine.finish().rows; });
  job.statistics.route.note("search");
}

}  // namespace

Options options_for_rank(const World& world, Options options) {
  if (options.threads == 0)
    options.threads = std::clamp(threads_from_openmp_settings(), 1, Team::kMostThreads);
  if (!world.allows_threads()) options.threads = 1;
  if (options.limits.max_memory_bytes == 0)
    options.limits.max_memory_bytes = Governor().max_memory_bytes() / world.ranks_on_this_machine();
  if (world.rank() != 0) options.on_progress = nullptr;
  return options;
}

DfaPart determinize_across(World& world, const Nfa& nfa, const Options& options, bool trace) {
  DfaPart part;
  part.statistics.started = now();
  Options own_options = options;
  own_options.limits.max_states = 0;
  Governor governor(own_options);
  const std::uint64_t sent_before = world.bytes_sent();
  // Lanes pair up, so all ranks need as many. This also starts their clocks together.
  Team team(static_cast<int>(std::ranges::min(world.gather(Team(options.threads).size()))));
  const Tuning tuning{.trace = trace};
  Job job{nfa, team, governor, tuning, part.statistics};
  part.statistics.search_started = now();
  {
    std::optional<Plan> plan;
    world.together([&] { plan.emplace(plan_search(job, Plan::Use::kLent)); });
    part.statistics.prepare = now() - part.statistics.search_started;
    if (plan) search_with_plan(world, job, *plan, options.limits.max_states, part);
  }
  part.bytes_exchanged = world.sum(world.bytes_sent() - sent_before);
  part.statistics.end_search();
  part.statistics.close(team);
  return part;
}

}  // namespace powerset::distributed
