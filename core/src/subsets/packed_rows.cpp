#include "subsets/packed_rows.hpp"

#include <string_view>
#include <unordered_map>

namespace powerset::detail {
namespace {

std::size_t blocks_of(const Graph& graph) { return graph.size() / kClusterStates + 1; }

// Returns the place in the bitmap for each symbol and block, one symbol after another.
Buffer<std::uint32_t> place_clusters(const Graph& graph, Buffer<Symbol>& symbol_of_cluster) {
  const std::size_t blocks = blocks_of(graph);
  Buffer<std::uint32_t> places(graph.symbols * blocks);
  for (const Edge edge : graph.edges)
    places[edge.symbol * blocks + edge.target / kClusterStates] = 1;
  for (std::size_t index = 0; index < places.size(); ++index) {
    if (std::exchange(places[index], symbol_of_cluster.size()) != 0)
      symbol_of_cluster.push_back(static_cast<Symbol>(index / blocks));
  }
  return places;
}

}  // namespace

bool PackedRows::suits(const Graph& graph) {
  // Placing the clusters takes a table, which must not cost much more than reading the edges.
  const std::size_t most_clusters = std::clamp<std::size_t>(graph.edges.size(), 1 << 15, 1 << 18);
  return graph.epsilon_edges == 0 && graph.size() != 0 && blocks_of(graph) < UINT16_MAX &&
         graph.symbols * blocks_of(graph) <= most_clusters &&
         graph.edges.size() >= 4 * std::size_t{graph.size()};
}

std::optional<PackedRows> PackedRows::of(const Graph& graph) {
  if (!suits(graph)) return std::nullopt;
  PackedRows rows;
  const auto places = place_clusters(graph, rows.symbol_of_cluster);
  for (std::size_t words = rows.symbol_of_cluster.size(), sum = 0;
       std::size_t& end : rows.level_ends)
    end = sum += std::exchange(words, words_for(words));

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
    auto level = pack_row(row, scratch.data(), [&](Edge edge) {
      return RowWord{cluster_of(edge.target),
                     places[edge.symbol * blocks + edge.target / kClusterStates]};
    });
    clusters += level.size();
    for (std::size_t begin = 0; const std::size_t end : rows.level_ends) {
      rows.pieces.append(level);
      level = pack_row(std::span<const RowWord>(rows.pieces).last(level.size()), scratch.data(),
                       [&](RowWord word) { return row_word(64 * end + word.index - begin); });
      begin = end;
    }
    rows.bounds.push_back(static_cast<std::uint32_t>(rows.pieces.size()));
  }
  if (4 * clusters > 3 * graph.edges.size()) return std::nullopt;
  return rows;
}

RowUnion::RowUnion(const PackedRows& rows)
    : rows_(rows),
      last_call_(rows.bounds.size()),
      bitmap_(rows.level_ends[2]),
      set_clusters_(rows.level_ends[0] + 4),
      runs_(rows.level_ends[0] + 1) {}

void RowUnion::scatter(std::span<const State> states) {
  chosen_rows_.reserve(states.size());
  std::uint32_t* chosen = chosen_rows_.data();
  const std::uint64_t call = ++call_;
  for (const State state : states) {
    *chosen = rows_.row_of[state];
    chosen += std::exchange(last_call_[*chosen], call) != call ? 1 : 0;
  }
  Word* bitmap = bitmap_.data();
  const RowWord* pieces = rows_.pieces.data();
  for (const std::uint32_t row : std::span(chosen_rows_.data(), chosen)) {
    for (const auto [bits, word] :
         std::span(pieces + rows_.bounds[row], pieces + rows_.bounds[row + 1]))
      bitmap[word] |= bits;
  }
}

std::span<const std::uint32_t> RowUnion::list_set_clusters() {
  std::uint32_t* out = set_clusters_.data();
  Word* summaries = bitmap_.data() + rows_.level_ends[0];
  Word* tops = bitmap_.data() + rows_.level_ends[1];
  for (std::uint32_t index = 0; tops + index != bitmap_.end(); ++index) {
    for (Word top = std::exchange(tops[index], 0); top != 0; top &= top - 1) {
      const std::uint32_t summary = 64 * index + std::countr_zero(top);
      out = write_set_bits(std::exchange(summaries[summary], 0), 64 * summary, out);
    }
  }
  return {set_clusters_.data(), out};
}

template <class Target, class Write>
std::span<const RowUnion::Run> RowUnion::write_runs(Target* targets, Write write) {
  Word* bitmap = bitmap_.data();
  const Symbol* symbol_of_cluster = rows_.symbol_of_cluster.data();
  Run* run = runs_.data();
  Target* out = targets;
  Symbol last_symbol = kEpsilon;
  for (const std::uint32_t place : list_set_clusters()) {
    const Symbol symbol = symbol_of_cluster[place];
    out = write(std::exchange(bitmap[place], 0), out);
    run += std::exchange(last_symbol, symbol) != symbol ? 1 : 0;
    *run = {symbol, static_cast<std::uint32_t>(out - targets)};
  }
  return {runs_.data() + 1, run + 1};
}

std::span<const RowUnion::Run> RowUnion::unite(std::span<const State> states, State* targets) {
  scatter(states);
  return write_runs(targets,
                    [](Cluster cluster, State* out) { return write_states(cluster, out); });
}

std::span<const RowUnion::Run> RowUnion::unite(std::span<const State> states, Cluster* targets) {
  scatter(states);
  return write_runs(targets, [](Cluster cluster, Cluster* out) {
    *out = cluster;
    return out + 1;
  });
}

}  // namespace powerset::detail
