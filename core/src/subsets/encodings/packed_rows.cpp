// A state's row is the union of its own edges and of the rows that its ε-edges lead to. So rows are
// made from the ends of the ε-paths backwards, and no closure is ever walked.
#include "subsets/encodings/packed_rows.hpp"

#include <xxhash.h>

#include "automata/components.hpp"
#include "system/interner.hpp"

namespace powerset::detail {
namespace {

// With their summaries, so many words of a bitmap can be numbered in the upper bits of a piece.
constexpr std::size_t kMostPlaces = 250'000;
static_assert(kMostPlaces + 2 * kMostPlaces / kClusterStates + PackedRows::kSpareWords <
              bit_mask(64 - kClusterStates));

// Uniting gives up after so many pieces, plus so many for each edge and state.
constexpr std::uint64_t kMostUnited = 200'000;
constexpr std::uint64_t kMostUnitedPerEdge = 8;

std::size_t blocks_for(std::size_t entries) { return entries / kClusterStates + 1; }

// Collects pieces, and joins those of the same word.
class PieceSet {
 public:
  explicit PieceSet(std::size_t words) : words_(words), used_(words + 1) {}

  void add(Cluster piece) {
    Word& word = words_[block_of(piece)];
    used_[size_] = block_of(piece);
    size_ += word == 0 ? 1 : 0;
    word |= piece;
  }
  // Leaves the set empty. Returns the pieces, in the order in which their words first came.
  std::span<const Cluster> move_to(Buffer<Cluster>& pieces) {
    const std::span moved(pieces.extend(size_), size_);
    for (std::size_t index = 0; index < moved.size(); ++index)
      moved[index] = std::exchange(words_[used_[index]], 0);
    size_ = 0;
    return moved;
  }

 private:
  Buffer<Word> words_;
  Buffer<std::uint32_t> used_;
  std::size_t size_ = 0;
};

// Rows of pieces without summaries. Two with the same pieces in the same order are kept once.
class DistinctRows {
 public:
  static constexpr std::uint32_t kEmpty = 0;

  explicit DistinctRows(std::size_t most) : bounds_(2) { numbers_.clear(most); }

  // Takes the pieces out of the set, and returns the number of their row.
  std::uint32_t add(PieceSet& set) {
    const auto row = set.move_to(pieces_);
    if (row.empty()) return kEmpty;
    const auto [number, is_new] = numbers_.number(
        XXH3_64bits(row.data(), row.size_bytes()),
        [&](std::uint32_t other) { return std::ranges::equal((*this)[other + 1], row); });
    is_new ? bounds_.push_back(pieces_.size()) : pieces_.resize(pieces_.size() - row.size());
    return number + 1;
  }

  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(bounds_.size() - 1);
  }
  std::span<const Cluster> operator[](std::uint32_t number) const {
    return {pieces_.data() + bounds_[number], pieces_.data() + bounds_[number + 1]};
  }

 private:
  Buffer<Cluster> pieces_;
  Buffer<std::size_t> bounds_;
  Interner numbers_;  // without the empty row
};

class Packer {
 public:
  Packer(const Graph& graph, const EntryOrder& order)
      : graph_(graph),
        order_(order),
        blocks_(blocks_for(order.size())),
        place_of_(graph.symbols * blocks_),
        set_(place_clusters()),
        distinct_(graph.size()),
        of_state_(graph.size()) {}

  std::optional<PackedRows> run() {
    if (graph_.epsilon_edges == 0) {
      for (State state = 0; state < graph_.size(); ++state) unite({&state, 1});
    } else {
      const Components components(graph_, Components::kOfEpsilonEdges);
      const std::uint64_t most =
          kMostUnited + kMostUnitedPerEdge * (graph_.edges.size() + graph_.size());
      for (std::size_t index = 0; index < components.size(); ++index) {
        unite(components[index]);
        if (united_ > most) return std::nullopt;
      }
    }
    pack_entries();
    return std::move(rows_);
  }

 private:
  struct Folded {
    std::uint32_t row : 31;  // in distinct_
    std::uint32_t accepts : 1;
  };

  std::uint32_t& place_of(Edge edge) {
    return place_of_[edge.symbol * blocks_ + order_.number_of[edge.target] / kClusterStates];
  }

  // Returns the size of the bitmap.
  std::size_t place_clusters() {
    for (const Edge edge : graph_.edges) {
      if (edge.symbol != kEpsilon) place_of(edge) = 1;
    }
    for (std::size_t index = 0; index < place_of_.size(); ++index) {
      if (std::exchange(place_of_[index], rows_.places.size()) != 0) {
        rows_.places.push_back(
            {static_cast<Symbol>(index / blocks_), static_cast<State>(index % blocks_)});
      }
    }
    for (std::size_t words = rows_.places.size(), sum = 0; std::size_t& end : rows_.level_ends)
      end = sum += std::exchange(words, (words + kClusterStates - 1) / kClusterStates);
    return rows_.level_ends[2];
  }

  // Gives a component its row. An ε-edge within it finds the empty row, and adds nothing.
  void unite(std::span<const State> component) {
    const auto only = graph_.row(component.front());
    Folded entry{};
    if (component.size() == 1 && only.size() == 1 && only.front().symbol == kEpsilon) {
      entry = of_state_[only.front().target];
    } else {
      for (const State state : component) {
        for (const Edge edge : graph_.row(state)) entry.accepts |= add_to_set(edge);
      }
      entry.row = distinct_.add(set_);
    }
    for (const State state : component) entry.accepts |= graph_.is_final(state) ? 1 : 0;
    for (const State state : component) of_state_[state] = entry;
  }

  // Returns 1 if it is an ε-edge to a state that accepts.
  std::uint32_t add_to_set(Edge edge) {
    if (edge.symbol != kEpsilon) {
      set_.add(make_cluster(place_of(edge), bits_of(cluster_of(order_.number_of[edge.target]))));
      return 0;
    }
    const Folded target = of_state_[edge.target];
    united_ += distinct_[target.row].size();
    for (const Cluster piece : distinct_[target.row]) set_.add(piece);
    return target.accepts;
  }

  // Keeps the rows that entries have, in the entries' order.
  void pack_entries() {
    struct Packed {
      std::uint32_t first_bundle;
      std::uint32_t bundles;
      std::uint32_t edges;
    };
    Buffer<Packed> packed_as(distinct_.size());
    rows_.pieces.resize(PackedRows::kBundlePieces);  // so that bundle 0 names the empty row
    for (const State state : order_.states) {
      const Folded folded = of_state_[state];
      Packed& packed = packed_as[folded.row];
      if (packed.edges == 0 && folded.row != DistinctRows::kEmpty) {
        const auto row = distinct_[folded.row];
        for (const Cluster piece : row) packed.edges += count_bits(bits_of(piece));
        rows_.clusters += row.size();
        packed.first_bundle = rows_.bundles();
        append_row(row);
        packed.bundles = rows_.bundles() - packed.first_bundle;
      }
      rows_.edges += packed.edges;
      rows_.entries.push_back({packed.first_bundle, packed.bundles, folded.accepts});
    }
  }

  // Appends a row's clusters and their summaries, in whole bundles.
  void append_row(std::span<const Cluster> level) {
    rows_.pieces.append(level);
    std::size_t begin = 0;
    for (const std::size_t end : std::span(rows_.level_ends).first(rows_.has_tops() ? 2 : 1)) {
      for (const Cluster piece : level)
        set_.add(make_cluster(end, 0) + cluster_of(block_of(piece) - begin));
      level = set_.move_to(rows_.pieces);
      begin = end;
    }
    // Padding that names different words does not make each store wait for the one before.
    while (rows_.pieces.size() % PackedRows::kBundlePieces != 0)
      rows_.pieces.push_back(
          make_cluster(rows_.level_ends[2] + rows_.pieces.size() % PackedRows::kSpareWords, 0));
  }

  const Graph& graph_;
  const EntryOrder& order_;
  PackedRows rows_;
  std::size_t blocks_;
  Buffer<std::uint32_t> place_of_;  // for each symbol and block, one symbol after another
  PieceSet set_;
  DistinctRows distinct_;
  Buffer<Folded> of_state_;
  std::uint64_t united_ = 0;
};

}  // namespace

bool PackedRows::fits(const Graph& graph, std::size_t entries) {
  if (entries == 0 || (graph.epsilon_edges == 0 && graph.edges.size() < kFewestEdges * entries))
    return false;
  // Placing the clusters takes a table, which must not cost much more than reading the edges.
  const std::size_t edges = graph.edges.size() + 4 * graph.epsilon_edges;
  return graph.symbols * blocks_for(entries) <=
         std::clamp<std::size_t>(edges, 1 << 15, kMostPlaces);
}

std::optional<PackedRows> PackedRows::of(const Graph& graph, const EntryOrder& order) {
  assert(fits(graph, order.size()));
  return Packer(graph, order).run();
}

}  // namespace powerset::detail
