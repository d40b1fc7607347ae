// Sorted lists of clusters, which are words of a bit set that bear their own place.
//
// The union of a subset's packed rows is made of clusters already. So the members of a successor
// are not listed unless it is new, and neighbouring ones share a word.
#include <cstring>
#include "subsets/encodings/encoding.hpp"
#include "subsets/encodings/packed_rows.hpp"

namespace powerset::detail {
namespace {

// Unites packed rows without sorting. Equal rows are applied once.

// One thread's bitmap. A bit of a summary says that a word below is not zero, so a union takes time
// linear in the pieces, however large the bitmap is.
class RowUnion {
 public:
  // The clusters of a union, by symbol and then in ascending order. Each must be taken once.
  class Reader {
   public:
    [[nodiscard]] std::size_t size() const { return end_ - next_; }
    [[nodiscard]] bool empty() const { return next_ == end_; }
    // Of the next cluster.
    [[nodiscard]] Symbol symbol() const { return places_[*next_].symbol; }
    Cluster take() {
      const std::uint32_t place = *next_++;
      return make_cluster(places_[place].block, bits_of(std::exchange(bitmap_[place], 0)));
    }

   private:
    friend RowUnion;
    const std::uint32_t* next_ = nullptr;
    const std::uint32_t* end_ = nullptr;
    const PackedRows::Place* places_ = nullptr;
    Word* bitmap_ = nullptr;
  };

  explicit RowUnion(const PackedRows& rows);

  Reader unite(std::span<const State> entries);
  // Whether one of the latest entries is final, or has an ε-path to a final state.
  [[nodiscard]] bool accepts() const { return accepts_; }

 private:
  void scatter(std::span<const State> entries);
  std::uint32_t* list_set_clusters();

  const PackedRows& rows_;
  bool accepts_ = false;
  std::uint64_t call_ = 0;
  Buffer<std::uint64_t> last_call_;  // that applied each row
  Buffer<std::uint32_t> bundles_;
  Buffer<Word> bitmap_;  // all zero between unions, but for its spare words
  Buffer<std::uint32_t> set_clusters_;
};

constexpr std::size_t kBundlePieces = PackedRows::kBundlePieces;
constexpr std::size_t kBundlesAtOnce = 8;

// Writes up to kBundlesAtOnce values past the end, which spares most rows a mispredicted branch.
std::uint32_t* list_bundles(std::uint32_t first, std::uint32_t count, std::uint32_t* out) {
  std::uint32_t* const end = out + count;
  FourNumbers numbers = FourNumbers{0, 1, 2, 3} + first;
  do {
    for (std::size_t done = 0; done < kBundlesAtOnce; done += 4, out += 4, numbers += 4)
      std::memcpy(out, &numbers, sizeof numbers);
  } while (out < end);
  return end;
}

RowUnion::RowUnion(const PackedRows& rows)
    : rows_(rows),
      last_call_(rows.bundles()),
      bundles_(rows.bundles() + kBundlesAtOnce),
      bitmap_(rows.level_ends[2] + PackedRows::kSpareWords),
      set_clusters_(rows.level_ends[0] + 8) {}

void RowUnion::scatter(std::span<const State> entries) {
  const Cluster* pieces = rows_.pieces.data();
  const PackedRows::Entry* rows = rows_.entries.data();
  std::uint64_t* last_call = last_call_.data();
  const std::uint64_t call = ++call_;
  std::uint32_t* end = bundles_.data();
  std::uint32_t accepts = 0;
  for (const State entry : entries) {
    const PackedRows::Entry row = rows[entry];
    accepts |= row.accepts;
    const std::uint32_t is_new = std::exchange(last_call[row.first_bundle], call) != call ? 1 : 0;
    prefetch_line(pieces + row.first_bundle * kBundlePieces);
    end = list_bundles(row.first_bundle, row.bundles & -is_new, end);
  }
  accepts_ = accepts != 0;
  Word* bitmap = bitmap_.data();
  for (const std::uint32_t bundle : std::span(bundles_.data(), end)) {
    // A word gets the piece's upper bits too, which its reader leaves out.
    for (const Cluster piece : std::span(pieces + bundle * kBundlePieces, kBundlePieces))
      bitmap[block_of(piece)] |= piece;
  }
}

std::uint32_t* RowUnion::list_set_clusters() {
  const auto take = [](Word& word) { return bits_of(std::exchange(word, 0)); };
  std::uint32_t* out = set_clusters_.data();
  Word* summaries = bitmap_.data() + rows_.level_ends[0];
  Word* tops = bitmap_.data() + rows_.level_ends[1];
  if (rows_.has_tops()) {
    const std::size_t count = rows_.level_ends[2] - rows_.level_ends[1];
    for (std::uint32_t index = 0; index < count; ++index) {
      for (Word top = take(tops[index]); top != 0; top &= top - 1) {
        const std::uint32_t summary = kClusterStates * index + std::countr_zero(top);
        out = write_set_bits(take(summaries[summary]), kClusterStates * summary, out);
      }
    }
  } else {
    for (std::uint32_t summary = 0; summaries + summary != tops; ++summary)
      out = write_many_set_bits<kClusterStates>(take(summaries[summary]), kClusterStates * summary,
                                                out);
  }
  return out;
}

RowUnion::Reader RowUnion::unite(std::span<const State> entries) {
  scatter(entries);
  Reader reader;
  reader.next_ = set_clusters_.data();
  reader.end_ = list_set_clusters();
  reader.places_ = rows_.places.data();
  reader.bitmap_ = bitmap_.data();
  return reader;
}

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
