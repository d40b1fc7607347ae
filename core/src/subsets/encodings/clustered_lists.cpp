// Sorted lists of clusters, which are words of a bit set that bear their own place.
//
// The union of a subset's packed rows is made of clusters already. So the members of a successor
// are not listed unless it is new, and neighbouring ones share a word.
#include "subsets/encodings/encoding.hpp"
#include "subsets/encodings/row_union.hpp"

namespace powerset::detail {
namespace {

void read_clusters(const Word* key, Buffer<State>& members) {
  const std::size_t most =
      key[0] == 0 ? long_bytes(key) / sizeof(Cluster) : kShortListMembers<Cluster>;
  members.reserve(most * kClusterStates + 4);
  State* out = members.data();
  for_each_listed<Cluster>(key, [&](Cluster cluster) { out = write_states(cluster, out); });
  members.resize(out - members.data());
}

// With more, most cells of a dense row would be empty.
constexpr Symbol kMostDenseClasses = 32;

// The key is full, and the reader has more clusters on its symbol.
[[gnu::noinline]] RowUnion::Reader make_long_list(Word* key, RowUnion::Reader clusters,
                                                  Arena& arena) {
  const std::size_t most = kShortListMembers<Cluster> + clusters.size();
  auto* const list = arena.allocate<Cluster>(most);
  Cluster* out = list;
  for_each_listed<Cluster>(key, [&](Cluster cluster) { *out++ = cluster; });
  for (const Symbol symbol = clusters.symbol(); !clusters.empty() && clusters.symbol() == symbol;)
    *out++ = clusters.take();
  arena.give_back(list + most - out);
  point_at_long_list(key, std::as_bytes(std::span(list, out)));
  return clusters;
}

// Adds a candidate for each symbol, and calls note(symbol, its index) at least once for it. Whether
// a cluster starts a new key is hard to predict, so no branch asks.
template <class Note>
void add_successors(RowUnion::Reader clusters, Candidates& candidates, Note note) {
  std::fill_n(candidates.room_for(clusters.size() + 1), kListWords, 0);
  Word* const keys = candidates.keys.data();
  std::size_t size = candidates.size;
  std::size_t slot = 0;
  for (Symbol last_symbol = kEpsilon; !clusters.empty();) {
    const Symbol symbol = clusters.symbol();
    const std::size_t is_new = std::exchange(last_symbol, symbol) != symbol ? 1 : 0;
    size += is_new;
    slot = (slot + 1) & (is_new - 1);
    Word* key = keys + (size - 1) * kListWords;
    if (slot == kShortListMembers<Cluster>) [[unlikely]] {
      clusters = make_long_list(key, clusters, candidates.long_lists);
      continue;
    }
    key[slot] = clusters.take() + 1;
    std::fill_n(key + kListWords, kListWords, 0);
    note(symbol, size - 1);
  }
  candidates.size = size;
}

class ClusteredKernel final : public Kernel {
 public:
  ClusteredKernel(const PackedRows& rows, Symbol symbols) : symbols_(symbols), union_(rows) {}

  State expand(const Word* keys, State count, Batch& batch) override {
    const std::size_t enough = batch.candidates.size + kUsualCandidates;
    State done = 0;
    for (; done < std::min(count, kMostStates) && batch.candidates.size < enough; ++done) {
      read_clusters(keys + std::size_t{done} * kListWords, members_);
      batch.sizes.add(members_.size());
      if (symbols_ <= kMostDenseClasses) {
        add_dense_row(union_.unite(members_), batch);
      } else {
        add_sparse_row(union_.unite(members_), batch);
      }
      batch.accepting.push_back(union_.accepts() ? 1 : 0);
    }
    return done;
  }

 private:
  void add_dense_row(RowUnion::Reader clusters, Batch& batch) const {
    std::uint32_t* choices = batch.choices.extend(symbols_);
    std::fill_n(choices, symbols_, Batch::kNoCandidate);
    add_successors(clusters, batch.candidates, [=](Symbol symbol, std::size_t index) {
      choices[symbol] = static_cast<std::uint32_t>(index);
    });
  }

  static void add_sparse_row(RowUnion::Reader clusters, Batch& batch) {
    const std::size_t first = batch.candidates.size;
    batch.symbols.reserve(batch.symbols.size() + clusters.size());
    Symbol* symbols = batch.symbols.end();
    add_successors(clusters, batch.candidates,
                   [=](Symbol symbol, std::size_t index) { symbols[index - first] = symbol; });
    const auto degree = static_cast<std::uint32_t>(batch.candidates.size - first);
    batch.symbols.extend(degree);
    batch.degrees.push_back(degree);
  }

  Symbol symbols_;
  RowUnion union_;
  Buffer<State> members_;
};

class ClusteredLists final : public Encoding {
 public:
  ClusteredLists(Symbol symbols, EntryOrder order, PackedRows rows)
      : symbols_(symbols), order_(std::move(order)), rows_(std::move(rows)) {}

  [[nodiscard]] std::string_view name() const override { return "clustered-lists"; }
  [[nodiscard]] KeyShape shape() const override { return {}; }
  [[nodiscard]] bool dense_rows() const override { return symbols_ <= kMostDenseClasses; }
  void read_members(const Word* key, Buffer<State>& members) const override {
    read_clusters(key, members);
    for (State& member : members) member = order_.states[member];
    std::ranges::sort(members);
  }
  void write_key(std::span<const State> members, Word* key, Arena& long_lists) const override {
    std::vector<State> numbers;
    for (const State member : members) numbers.push_back(order_.number_of[member]);
    std::ranges::sort(numbers);
    std::vector<Cluster> clusters;
    for (const State state : numbers) {
      if (clusters.empty() || state >= first_state_of(clusters.back()) + kClusterStates)
        clusters.push_back(0);
      clusters.back() |= cluster_of(state);
    }
    write_list<Cluster>(clusters, key, long_lists);
  }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<ClusteredKernel>(rows_, symbols_);
  }

 private:
  Symbol symbols_;
  EntryOrder order_;
  PackedRows rows_;
};

}  // namespace

std::optional<Clustering> cluster_entries(const Graph& graph, const Survey& survey) {
  if (survey.epsilon_reaches_entries || !PackedRows::fits(graph, survey.entries(graph)))
    return std::nullopt;
  EntryOrder order = EntryOrder::by_symbol(graph, survey);
  auto rows = PackedRows::of(graph, order);
  if (!rows) return std::nullopt;
  Clustering clustering{nullptr, rows->mean_edges(), rows->are_long_and_shortened()};
  clustering.encoding =
      std::make_unique<ClusteredLists>(graph.symbols, std::move(order), std::move(*rows));
  return clustering;
}

}  // namespace powerset::detail
