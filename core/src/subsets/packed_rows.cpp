#include "subsets/packed_rows.hpp"

#include <cstring>
#include <string_view>
#include <unordered_map>

namespace powerset::detail {
namespace {

// With their summaries, so many words of a bitmap can be numbered in the upper bits of a piece.
constexpr std::size_t kMostPlaces = 250'000;
static_assert(kMostPlaces + 2 * kMostPlaces / kClusterStates < bit_mask(64 - kClusterStates));

constexpr std::size_t kBundlePieces = 4;
constexpr std::size_t kBundlesAtOnce = 8;

std::size_t blocks_of(const Graph& graph) { return graph.size() / kClusterStates + 1; }

// Returns the place in the bitmap for each symbol and block, one symbol after another.
Buffer<std::uint32_t> place_clusters(const Graph& graph, Buffer<PackedRows::Place>& places) {
  const std::size_t blocks = blocks_of(graph);
  Buffer<std::uint32_t> numbers(graph.symbols * blocks);
  for (const Edge edge : graph.edges)
    numbers[edge.symbol * blocks + edge.target / kClusterStates] = 1;
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    if (std::exchange(numbers[index], places.size()) != 0)
      places.push_back({static_cast<Symbol>(index / blocks), static_cast<State>(index % blocks)});
  }
  return numbers;
}

// Appends a row's clusters, which lie in `scratch`, and their summaries, in whole bundles.
void append_row(std::span<const RowWord> level, RowWord* scratch, PackedRows& rows) {
  std::size_t begin = 0;
  for (const std::size_t end : std::span(rows.level_ends).first(rows.has_tops() ? 3 : 2)) {
    for (const auto [bits, index] : level) rows.pieces.push_back(make_cluster(index, bits));
    level = pack_row(std::span<const Cluster>(rows.pieces).last(level.size()), scratch,
                     [&](Cluster piece) {
                       const Cluster summary = cluster_of(block_of(piece) - begin);
                       return RowWord{bits_of(summary), end + block_of(summary)};
                     });
    begin = end;
  }
  for (std::size_t index = 0; rows.pieces.size() % kBundlePieces != 0; ++index)
    rows.pieces.push_back(make_cluster(index, 0));
  rows.bounds.push_back(static_cast<std::uint32_t>(rows.pieces.size() / kBundlePieces));
}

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

}  // namespace

bool PackedRows::suits(const Graph& graph) {
  // Placing the clusters takes a table, which must not cost much more than reading the edges.
  const std::size_t most_places = std::clamp<std::size_t>(graph.edges.size(), 1 << 15, kMostPlaces);
  return graph.epsilon_edges == 0 && graph.size() != 0 &&
         graph.symbols * blocks_of(graph) <= most_places &&
         graph.edges.size() >= 4 * std::size_t{graph.size()};
}

std::optional<PackedRows> PackedRows::of(const Graph& graph) {
  if (!suits(graph)) return std::nullopt;
  PackedRows rows;
  const auto places = place_clusters(graph, rows.places);
  for (std::size_t words = rows.places.size(), sum = 0; std::size_t& end : rows.level_ends)
    end = sum += std::exchange(words, (words + kClusterStates - 1) / kClusterStates);

  std::unordered_map<std::string_view, std::uint32_t> numbers;
  const std::size_t blocks = blocks_of(graph);
  Buffer<RowWord> scratch;
  std::size_t clusters = 0;
  rows.bounds.push_back(0);
  for (State state = 0; state < graph.size(); ++state) {
    const auto row = graph.row(state);
    const auto [place, is_new] = numbers.try_emplace(
        {reinterpret_cast<const char*>(row.data()), row.size_bytes()}, numbers.size());
    rows.row_of.push_back(place->second);
    if (!is_new) continue;
    scratch.reserve(row.size() + 1);
    const auto packed = pack_row(row, scratch.data(), [&](Edge edge) {
      const Cluster target = cluster_of(edge.target);
      return RowWord{bits_of(target), places[edge.symbol * blocks + block_of(target)]};
    });
    clusters += packed.size();
    append_row(packed, scratch.data(), rows);
  }
  if (4 * clusters > 3 * graph.edges.size()) return std::nullopt;
  return rows;
}

RowUnion::RowUnion(const PackedRows& rows)
    : rows_(rows),
      last_call_(rows.bounds.size()),
      bundles_(rows.pieces.size() / kBundlePieces + kBundlesAtOnce),
      bitmap_(rows.level_ends[2]),
      set_clusters_(rows.level_ends[0] + 8),
      runs_(rows.level_ends[0] + 1) {}

void RowUnion::scatter(std::span<const State> states) {
  const Cluster* pieces = rows_.pieces.data();
  const std::uint64_t call = ++call_;
  std::uint32_t* end = bundles_.data();
  for (const State state : states) {
    const std::uint32_t row = rows_.row_of[state];
    const std::uint32_t first = rows_.bounds[row];
    const std::uint32_t is_new = std::exchange(last_call_[row], call) != call ? 1 : 0;
    prefetch_line(pieces + first * kBundlePieces);
    end = list_bundles(first, (rows_.bounds[row + 1] - first) & -is_new, end);
  }
  Word* bitmap = bitmap_.data();
  for (const std::uint32_t bundle : std::span(bundles_.data(), end)) {
    for (const Cluster piece : std::span(pieces + bundle * kBundlePieces, kBundlePieces))
      bitmap[block_of(piece)] |= bits_of(piece);
  }
}

void RowUnion::list_set_clusters() {
  std::uint32_t* out = set_clusters_.data();
  Word* summaries = bitmap_.data() + rows_.level_ends[0];
  Word* tops = bitmap_.data() + rows_.level_ends[1];
  if (rows_.has_tops()) {
    for (std::uint32_t index = 0; tops + index != bitmap_.end(); ++index) {
      for (Word top = std::exchange(tops[index], 0); top != 0; top &= top - 1) {
        const std::uint32_t summary = kClusterStates * index + std::countr_zero(top);
        out = write_set_bits(std::exchange(summaries[summary], 0), kClusterStates * summary, out);
      }
    }
  } else {
    for (std::uint32_t summary = 0; summaries + summary != tops; ++summary)
      out = write_many_set_bits<kClusterStates>(std::exchange(summaries[summary], 0),
                                                kClusterStates * summary, out);
  }
  set_clusters_.resize(out - set_clusters_.data());
}

template <class Target, class Write>
std::span<const RowUnion::Run> RowUnion::write_runs(Target* targets, Write write) {
  Word* bitmap = bitmap_.data();
  const PackedRows::Place* places = rows_.places.data();
  Run* run = runs_.data();
  Target* out = targets;
  Symbol last_symbol = kEpsilon;
  for (const std::uint32_t place : std::span(set_clusters_)) {
    const auto [symbol, block] = places[place];
    out = write(make_cluster(block, std::exchange(bitmap[place], 0)), out);
    run += std::exchange(last_symbol, symbol) != symbol ? 1 : 0;
    *run = {symbol, static_cast<std::uint32_t>(out - targets)};
  }
  return {runs_.data() + 1, run + 1};
}

std::span<const RowUnion::Run> RowUnion::unite(std::span<const State> states, State* targets) {
  gather(states);
  return write_runs(targets,
                    [](Cluster cluster, State* out) { return write_states(cluster, out); });
}

std::size_t RowUnion::gather(std::span<const State> states) {
  scatter(states);
  list_set_clusters();
  return set_clusters_.size();
}

std::span<const RowUnion::Run> RowUnion::take(Cluster* targets) {
  return write_runs(targets, [](Cluster cluster, Cluster* out) {
    *out = cluster;
    return out + 1;
  });
}

}  // namespace powerset::detail
