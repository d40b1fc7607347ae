// A graph's rows as sparse bit sets over (symbol, target), and a way to unite them without sorting.
//
// Folding ε-edges leaves long rows that overlap, and many that are equal. Here equal rows are
// stored and applied once, and up to 46 neighbouring targets take one step.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "automata/graph.hpp"
#include "subsets/row_words.hpp"
#include "subsets/set_bits.hpp"

namespace powerset::detail {

// Some of 46 neighbouring states: a bit for each, and above those the number of their block.
using Cluster = Word;
inline constexpr State kClusterStates = 46;

inline Cluster make_cluster(Word block, Word bits) { return block << kClusterStates | bits; }
inline Cluster cluster_of(State state) {
  return make_cluster(state / kClusterStates, bit_mask(state % kClusterStates));
}
inline Word bits_of(Cluster cluster) { return cluster & (bit_mask(kClusterStates) - 1); }
inline State block_of(Cluster cluster) { return static_cast<State>(cluster >> kClusterStates); }
inline State first_state_of(Cluster cluster) { return block_of(cluster) * kClusterStates; }

// Writes the states in ascending order, and maybe four more values. Returns the end of the states.
inline State* write_states(Cluster cluster, State* out) {
  return write_set_bits(bits_of(cluster), first_state_of(cluster), out);
}

// Read-only once made.
struct PackedRows {
  // Whether the graph has no ε-edges, is small enough for a bitmap, and has rows of some length.
  static bool suits(const Graph& graph);
  // Nothing unless the graph suits, and packing shortens its rows.
  static std::optional<PackedRows> of(const Graph& graph);

  // A few summaries are quicker to read than the level above them, which is then not used.
  [[nodiscard]] bool has_tops() const { return level_ends[1] - level_ends[0] > 8; }

  struct Place {
    Symbol symbol;
    State block;
  };
  // A bitmap has a word for each symbol and block that some edge leads to, and two levels of
  // summaries after those. This is where the three levels end.
  std::array<std::size_t, 3> level_ends{};
  Buffer<Place> places;          // of the first level
  Buffer<std::uint32_t> row_of;  // for each state
  Buffer<std::uint32_t> bounds;  // of each distinct row, in bundles of pieces
  Buffer<Cluster> pieces;        // of all levels; their blocks are the words of the bitmap
};

// One thread's bitmap. A bit of a summary says that a word below is not zero, so a union takes time
// linear in the pieces, however large the bitmap is.
class RowUnion {
 public:
  // The targets of one symbol end here, and begin where the run before ends.
  struct Run {
    Symbol symbol;
    std::uint32_t end;
  };
  explicit RowUnion(const PackedRows& rows);

  // Writes the sorted targets of each symbol in turn, and maybe four more.
  // The runs are valid until the next call.
  std::span<const Run> unite(std::span<const State> states, State* targets);
  // The same as clusters, in two steps. The first says how many the second will write.
  std::size_t gather(std::span<const State> states);
  std::span<const Run> take(Cluster* targets);

 private:
  void scatter(std::span<const State> states);
  void list_set_clusters();
  template <class Target, class Write>
  std::span<const Run> write_runs(Target* targets, Write write);

  const PackedRows& rows_;
  std::uint64_t call_ = 0;
  Buffer<std::uint64_t> last_call_;  // that applied each row
  Buffer<std::uint32_t> bundles_;
  Buffer<Word> bitmap_;  // all zero between calls
  Buffer<std::uint32_t> set_clusters_;
  Buffer<Run> runs_;
};

}  // namespace powerset::detail
