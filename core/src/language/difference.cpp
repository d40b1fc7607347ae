// The reachable pairs of a state of the first NFA and a subset of the second. A subset is expanded
// only once a pair holds it, and the first NFA is never determinized.
#include "automata/nfa_data.hpp"
#include "determinize/plan/choice.hpp"
#include "language/boolean.hpp"
#include "language/numeration.hpp"
#include "language/product.hpp"
#include "subsets/encodings/encoding.hpp"
#include "subsets/table/intern_all.hpp"
#include "subsets/table/write_rows.hpp"

namespace powerset {
namespace detail {
namespace {

GroupedNfa grouped_without_twins(const Nfa& nfa, Team& team) {
  GroupedNfa grouped = group_symbols(nfa, team);
  if (!Switches::current().forbids(Step::kTwins) && !grouped.prepared.survey().forward)
    grouped.prepared = grouped.prepared.without_twins(team).value_or(grouped.prepared);
  return grouped;
}

// The complement of an NFA, as a DFA whose rows are made on demand. kNoState stands for the empty
// subset.
// NOLINTNEXTLINE(*.Padding): each member is made from those before
class LazyComplement {
 public:
  LazyComplement(const Nfa& nfa, Team& team)
      : grouped_(grouped_without_twins(nfa, team)),
        encoding_(make_encoding(choice_for_single_rows(grouped_.prepared), graph(),
                                grouped_.prepared.survey(), team)),
        store_(encoding_->shape()),
        lanes_(team.size()),
        rows_(grouped_.classes.count, encoding_->dense_rows(), team.size()) {
    require_no_route();
    if (graph().initial.empty()) return;
    Closure closure(graph());
    Buffer<State> members;
    grouped_.prepared.survey().key_members(closure, graph().initial, members);
    Candidates& start = lane_of(0).batch.candidates;
    encoding_->write_key(members, start.add(), start.long_lists);
  }

  [[nodiscard]] std::array<State, 1> initial() const {
    return {graph().initial.empty() ? kNoState : 0};
  }
  [[nodiscard]] bool accepts(State state) const {
    return state == kNoState || !rows_.accepting(row_of(state));
  }
  template <class Visit>
  void for_each_next(State state, Symbol symbol, Visit visit) const {
    if (symbol == kEpsilon) return;
    const Symbol own = grouped_.classes.of_symbol[symbol];
    visit(state == kNoState || own == kNoClass ? kNoState : rows_.next(row_of(state), own));
  }

  // Makes the rows that these pairs' subsets lack.
  void prepare(std::span<const Word> pairs, Team& team) {
    constexpr std::size_t kPairsInPiece = 128;
    if (graph().initial.empty()) return;
    if (store_.bound() == 0) {
      hash_candidates(lane_of(0).batch.candidates);
      finish_batches(team);
    }
    rows_.resize_unasked(std::min<std::size_t>(store_.bound(), made_rows_ + pairs.size()));
    Shared<bool> is_full = true;
    const auto make_rows = [&](int thread, std::size_t begin, std::size_t end) {
      if (is_full) return;
      Lane& lane = lane_of(thread);
      if (!expand_claimed(lane, pairs.subspan(begin, end - begin))) return;
      if (intern_candidates(lane.batch.candidates, store_, table_, lane.inserter,
                            Access::kShared)) {
        commit(thread);
      } else {
        is_full = true;
      }
    };
    while (is_full.exchange(false)) {
      team.run_pieces_by_thread(pairs.size(), kPairsInPiece, make_rows);
      if (is_full) finish_batches(team);
    }
    row_plus_one_.resize(store_.bound());
  }

 private:
  struct alignas(64) Lane {
    std::unique_ptr<Kernel> kernel;
    Batch batch;
    Inserter inserter{};
    Buffer<State> claimed{};
    Buffer<Word> keys{};
  };

  [[nodiscard]] const Graph& graph() const { return grouped_.prepared.graph(); }
  [[nodiscard]] State row_of(State state) const { return row_plus_one_[state] - 1; }

  Lane& lane_of(int thread) {
    auto& lane = lanes_[thread];
    if (!lane) lane = std::make_unique<Lane>(Lane{encoding_->make_kernel(), Batch(store_.shape())});
    return *lane;
  }

  // Claims the subsets that have no row, and expands them. False if there are none.
  bool expand_claimed(Lane& lane, std::span<const Word> pairs) {
    const std::size_t words = store_.shape().words;
    lane.claimed.clear();
    lane.keys.clear();
    for (const Word pair : pairs) {
      const State subset = StatePair::of_key(pair).other;
      if (subset == kNoState) continue;
      const std::atomic_ref row(row_plus_one_[subset]);
      if (State none = 0; row.load() != 0 || !row.compare_exchange_strong(none, kNoState)) continue;
      lane.claimed.push_back(subset);
      lane.keys.append({store_.key(subset), words});
    }
    const auto count = static_cast<State>(lane.claimed.size());
    if (count == 0) return false;
    const State first = made_rows_.fetch_add(count);
    for (State index = 0; index < count; ++index)
      std::atomic_ref(row_plus_one_[lane.claimed[index]])
          .store(first + index + 1, std::memory_order_relaxed);
    for (State done = 0; done < count;)
      done += lane.kernel->expand(lane.keys.data() + done * words, count - done, lane.batch);
    lane.batch.sources = {{first, first + count}};
    hash_candidates(lane.batch.candidates);
    return true;
  }

  void commit(int thread) {
    Batch& batch = lanes_[thread]->batch;
    write_rows(batch, batch.candidates.ids.data(), rows_, thread);
    batch.clear();
  }

  // Those that had to stop for the table to grow.
  void finish_batches(Team& team) {
    for (int thread = 0; std::cmp_less(thread, lanes_.size()); ++thread) {
      if (!lanes_[thread]) continue;
      intern_all(lanes_[thread]->batch.candidates, store_, table_, lanes_[thread]->inserter, team,
                 *Governor::current());
      commit(thread);
    }
    row_plus_one_.resize(store_.bound());
  }

  GroupedNfa grouped_;
  std::unique_ptr<Encoding> encoding_;
  KeyStore store_;
  SlotTable table_;
  std::vector<std::unique_ptr<Lane>> lanes_;
  DfaRows rows_;
  Shared<State> made_rows_;
  Buffer<State> row_plus_one_;
};

}  // namespace

Nfa difference_under(const Nfa& first, const Nfa& second, const Options& options) {
  Team team(team_size(options));
  Options settled = options;
  settled.threads = team.size();  // the default can change between two looks
  return only_valid(
      shared_product(first.alphabet(), first.graph(), LazyComplement(second, team), settled));
}

}  // namespace detail
}  // namespace powerset
