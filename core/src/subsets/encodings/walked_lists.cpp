// Sorted lists of 32-bit states, expanded by walking the graph as it is.
//
// The kernel gathers the edges that leave a subset and sorts them by symbol. Nothing is
// proportional to the alphabet, and a large graph needs no preparation, which suits graphs of
// millions of states where each is met about once, and alphabets of thousands of symbols.
#include "subsets/encodings/encoding.hpp"
#include "subsets/encodings/list_emitter.hpp"
#include "subsets/encodings/patched_kernel.hpp"

namespace powerset::detail {
namespace {

// An edge as one number that sorts by symbol and then by target.
using Move = std::uint64_t;
Symbol symbol_of(Move move) { return static_cast<Symbol>(move >> 32); }

template <class T>
void insertion_sort(T* values, std::size_t count) {
  for (std::size_t next = 1; next < count; ++next) {
    const T value = values[next];
    std::size_t place = next;
    for (; place > 0 && values[place - 1] > value; --place) values[place] = values[place - 1];
    values[place] = value;
  }
}

class WalkedKernel final : public Kernel {
 public:
  WalkedKernel(const Graph& graph, const Survey& survey)
      : graph_(graph),
        survey_(survey),
        closure_(graph),
        seen_(words_for(graph.size())),
        bucket_ends_(graph.symbols) {}

  State expand(const Word* keys, State count, Batch& batch) override {
    count = unpack(keys, count);
    const std::size_t enough = batch.candidates.size + kUsualCandidates;
    State done = 0;
    for (std::size_t begin = 0; done < count && batch.candidates.size < enough; ++done) {
      const std::span<const State> subset(&members_[begin], subset_ends_[done] - begin);
      begin = subset_ends_[done];
      batch.sizes.add(subset.size());
      batch.accepting.push_back(gather_closure(subset) ? 1 : 0);
      targets_.reserve(moves_.size() + kShortListMembers<State>);
      if (moves_.size() <= kFewMoves) {
        emit_by_sorting(batch);
      } else {
        emit_by_counting(batch);
      }
    }
    // Unpacking more than the next batch can take would be wasted.
    most_states_ = done < count ? done : std::min(kMostStates, 2 * most_states_);
    return done;
  }

 private:
  static constexpr std::size_t kAhead = 12;
  static constexpr std::size_t kFewMoves = 16;
  static constexpr std::size_t kUsualMembers = 4096;

  // Lays the members of many subsets end to end, so that prefetching runs across subsets.
  State unpack(const Word* keys, State count) {
    members_.clear();
    subset_ends_.clear();
    count = std::min(count, most_states_);
    for (State index = 0; index < count && members_.size() < kUsualMembers; ++index) {
      const Word* key = keys + std::size_t{index} * kListWords;
      const std::size_t begin = members_.size();
      // What lies past the end is zero or an older member: harmless to prefetch.
      members_.reserve(begin + 2 * kAhead +
                       (key[0] == 0 ? long_bytes(key) / sizeof(State) : kShortListMembers<State>));
      State* out = members_.end();
      members_.resize(begin + for_each_listed<State>(key, [&](State state) { *out++ = state; }));
      subset_ends_.push_back(members_.size());
    }
    return static_cast<State>(subset_ends_.size());
  }

  // Fills moves_, and says whether the subset accepts. It follows ε-edges in the same pass.
  bool gather_closure(std::span<const State> subset) {
    moves_.clear();
    bool accepting = gather(subset);
    for (std::size_t done = 0; done < reached_.size();) {
      // A copy, since gathering appends to reached_ and may move it.
      frontier_.clear();
      frontier_.reserve(reached_.size() - done + 2 * kAhead);
      frontier_.append({reached_.begin() + done, reached_.end()});
      done = reached_.size();
      accepting |= gather(frontier_);
    }
    for (const State state : reached_) seen_[state / 64] = 0;
    reached_.clear();
    return accepting;
  }

  // Reads up to 2 * kAhead states past the end.
  bool gather(std::span<const State> states) {
    assert(members_.holds(states.data(), states.size() + 2 * kAhead) ||
           frontier_.holds(states.data(), states.size() + 2 * kAhead));
    const std::uint32_t* offsets = graph_.offsets.data();
    const Edge* edges = graph_.edges.data();
    const Word* finals = graph_.finals.data();
    std::size_t kept = moves_.size();
    bool accepting = false;
    for (const State* state = states.data(); state != states.data() + states.size(); ++state) {
      assert(state[kAhead] <= graph_.size() && state[2 * kAhead] <= graph_.size());
      prefetch_line(offsets + state[2 * kAhead]);
      prefetch_line(edges + offsets[state[kAhead]]);
      accepting |= test_bit(finals, *state);
      const Edge* edge = edges + offsets[*state];
      const Edge* end = edges + offsets[*state + 1];
      moves_.reserve(kept + (end - edge));
      Move* moves = moves_.data();
      for (; edge != end && edge->symbol != kEpsilon; ++edge)
        moves[kept++] = Move{edge->symbol} << 32 | edge->target;
      for (; edge != end; ++edge) {
        if (claim_bit(seen_.data(), edge->target)) reached_.push_back(edge->target);
      }
    }
    moves_.resize(kept);
    return accepting;
  }

  void emit_by_sorting(Batch& batch) {
    const std::size_t count = moves_.size();
    Move* moves = moves_.data();
    insertion_sort(moves, count);
    State* targets = targets_.data();
    ListEmitter emitter(batch, count);
    std::size_t size = 0;
    for (std::size_t index = 0; index < count; ++index) {
      targets[size] = static_cast<State>(moves[index]);
      const Move next = index + 1 < count ? moves[index + 1] : ~Move{0};
      size += next != moves[index] ? 1 : 0;
      if (symbol_of(next) != symbol_of(moves[index])) {
        emit(emitter, symbol_of(moves[index]), {targets, size});
        targets += std::exchange(size, 0);
      }
    }
    emitter.finish();
  }

  void emit_by_counting(Batch& batch) {
    const std::span<const Move> moves(moves_);
    std::uint32_t* ends = bucket_ends_.data();
    symbols_.reserve(moves.size());
    Symbol* symbols = symbols_.data();
    std::size_t used = 0;
    for (const Move move : moves) {
      symbols[used] = symbol_of(move);
      used += ends[symbol_of(move)]++ == 0 ? 1 : 0;
    }
    sort_distinct(symbols, used);
    std::uint32_t begin = 0;
    for (const Symbol symbol : std::span(symbols, used))
      begin += std::exchange(ends[symbol], begin);
    State* targets = targets_.data();
    for (const Move move : moves) targets[ends[symbol_of(move)]++] = static_cast<State>(move);
    begin = 0;
    ListEmitter emitter(batch, used);
    for (const Symbol symbol : std::span(symbols, used)) {
      const std::uint32_t end = std::exchange(ends[symbol], 0);
      const std::size_t size = end - begin == 1 ? 1 : sort_distinct(targets + begin, end - begin);
      emit(emitter, symbol, {targets + begin, size});
      begin = end;
    }
    emitter.finish();
  }

  // Sorts, drops repeats and returns the new count.
  std::size_t sort_distinct(std::uint32_t* values, std::size_t count) {
    std::uint32_t* end = values + count;
    if (std::adjacent_find(values, end, std::greater_equal<>()) == end) return count;
    if (count <= kFewMoves) {
      insertion_sort(values, count);
      return std::unique(values, end) - values;
    }
    const auto [lowest, highest] = std::ranges::minmax(std::span(values, count));
    const std::size_t words = words_for(highest - lowest + 1);
    if (words > 16 * count) {
      std::sort(values, end);
      return std::unique(values, end) - values;
    }
    bitmap_.resize(words);
    for (const std::uint32_t value : std::span(values, count))
      set_bit(bitmap_.data(), value - lowest);
    count = 0;
    for_each_bit(bitmap_.data(), words,
                 [&, base = lowest](std::uint32_t bit) { values[count++] = base + bit; });
    std::fill(bitmap_.begin(), bitmap_.end(), 0);
    return count;
  }

  // The targets lie in targets_.
  [[gnu::always_inline]] void emit(ListEmitter& emitter, Symbol symbol,
                                   std::span<const State> targets) {
    if (survey_.epsilon_reaches_entries) {
      survey_.key_members(closure_, targets, saturated_);
      saturated_.reserve(kShortListMembers<State>);
      targets = saturated_;
    }
    assert(targets_.holds(targets.data(), kShortListMembers<State>) ||
           saturated_.holds(targets.data(), kShortListMembers<State>));
    emitter.emit(symbol, targets);
  }

  const Graph& graph_;
  const Survey& survey_;
  Closure closure_;
  State most_states_ = kMostStates;
  Buffer<State> members_;
  Buffer<std::size_t> subset_ends_;
  Buffer<Word> seen_;      // the states in reached_
  Buffer<State> reached_;  // over ε-edges
  Buffer<State> frontier_;
  Buffer<Move> moves_;
  Buffer<std::uint32_t> bucket_ends_;  // all zero between subsets
  Buffer<Symbol> symbols_;
  Buffer<State> targets_;
  Buffer<Word> bitmap_;  // all zero between sorts
  Buffer<State> saturated_;
};

class WalkedLists : public Encoding {
 public:
  WalkedLists(const Graph& graph, const Survey& survey) : graph_(graph), survey_(survey) {}

  [[nodiscard]] std::string_view name() const override { return "walked-lists"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return false; }
  void read_members(const Word* key, Buffer<State>& members) const override {
    read_list<State>(key, members);
  }
  void write_key(std::span<const State> members, Word* key, Arena& long_lists) const override {
    write_list<State>(members, key, long_lists);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<WalkedKernel>(graph_, survey_);
  }

 protected:
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Survey& survey() const { return survey_; }

 private:
  const Graph& graph_;
  const Survey& survey_;
};

// The same keys, with another kernel.
class PatchedLists final : public WalkedLists {
 public:
  using WalkedLists::WalkedLists;

  [[nodiscard]] std::string_view name() const override { return "patched-lists"; }
  [[nodiscard]] bool dense_rows() const override { return true; }
  [[nodiscard]] State states_in_run() const override { return patched_states_in_run(graph()); }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return make_patched_kernel(graph(), survey());
  }
};

}  // namespace

std::unique_ptr<Encoding> make_walked_lists(const Graph& graph, const Survey& survey) {
  return std::make_unique<WalkedLists>(graph, survey);
}

std::unique_ptr<Encoding> make_patched_lists(const Graph& graph, const Survey& survey) {
  return std::make_unique<PatchedLists>(graph, survey);
}

}  // namespace powerset::detail
