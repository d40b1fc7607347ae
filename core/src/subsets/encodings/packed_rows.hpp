// The rows of a graph's entries as sparse bit sets over (symbol, target), with ε-edges folded in.
//
// Folding leaves long rows that overlap, and many that are equal. Here equal rows are stored once,
// and up to 46 neighbouring targets take one word.
#pragma once

#include <array>
#include <optional>
#include <span>

#include <cstring>
#include "prepare/entry_order.hpp"
#include "system/bits.hpp"

namespace powerset::detail {

// Listing the set bits of a word, with as few branches as can be.

using FourNumbers = std::uint32_t __attribute__((vector_size(16)));

// Most words have few bits. Writing four in any case spares them a mispredicted branch.
inline std::uint32_t* write_set_bits(Word bits, std::uint32_t base, std::uint32_t* out) {
  do {
    std::size_t count = 0;
    for (int step = 0; step < 4; ++step, bits &= bits - 1) {
      out[step] = base + std::countr_zero(bits | bit_mask(63));
      count += bits != 0 ? 1 : 0;
    }
    out += count;
  } while (bits != 0);
  return out;
}

struct alignas(64) SetBitsOfBytes {
  std::array<std::array<std::uint32_t, 8>, 256> positions{};
  std::array<std::uint8_t, 256> counts{};
};

inline constexpr SetBitsOfBytes kSetBitsOfBytes = [] {
  SetBitsOfBytes table;
  for (std::size_t byte = 0; byte < table.counts.size(); ++byte) {
    for (std::size_t left = byte; left != 0; left &= left - 1)
      table.positions[byte][table.counts[byte]++] = std::countr_zero(left);
  }
  return table;
}();

// For a word that often has more than four of its lowest kBits set. It takes the same steps for any
// word, and writes up to eight values past the end.
template <std::size_t kBits>
std::uint32_t* write_many_set_bits(Word bits, std::uint32_t base, std::uint32_t* out) {
  FourNumbers bases = FourNumbers{} + base;
  for (std::size_t done = 0; done < kBits; done += 8, bits >>= 8, bases += 8) {
    for (std::size_t half = 0; half < 8; half += 4) {
      FourNumbers numbers{};
      std::memcpy(&numbers, &kSetBitsOfBytes.positions[bits % 256][half], sizeof numbers);
      numbers += bases;
      std::memcpy(out + half, &numbers, sizeof numbers);
    }
    out += kSetBitsOfBytes.counts[bits % 256];
  }
  return out;
}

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

// Read-only once made. It names entries by their numbers in an EntryOrder.
struct PackedRows {
  static constexpr std::size_t kBundlePieces = 4;
  static constexpr std::size_t kFewestEdges = 4;
  // After the bitmap, for the pieces that only fill a bundle.
  static constexpr std::size_t kSpareWords = 32;

  // A quick look at whether the bitmap is small enough, and the rows can be of some length.
  static bool fits(const Graph& graph, std::size_t entries);
  // The graph fits, and no ε-edge leads to an entry. Nothing if folding would take too long.
  static std::optional<PackedRows> of(const Graph& graph, const EntryOrder& order);

  [[nodiscard]] double mean_edges() const {
    return static_cast<double>(edges) / static_cast<double>(entries.size());
  }
  // Otherwise the edges are as quick to walk.
  [[nodiscard]] bool are_long_and_shortened() const {
    return mean_edges() >= kFewestEdges && 4 * clusters <= 3 * edges;
  }
  // A few summaries are quicker to read than the level above them, which is then not used.
  [[nodiscard]] bool has_tops() const { return level_ends[1] - level_ends[0] > 8; }

  [[nodiscard]] std::uint32_t bundles() const {
    return static_cast<std::uint32_t>(pieces.size() / kBundlePieces);
  }

  struct Place {
    Symbol symbol;
    State block;
  };
  struct Entry {
    std::uint32_t first_bundle;  // it names the row
    std::uint32_t bundles : 31;
    std::uint32_t accepts : 1;
  };
  // A bitmap has a word for each symbol and block that some edge leads to, and two levels of
  // summaries after those. This is where the three levels end.
  std::array<std::size_t, 3> level_ends{};
  Buffer<Place> places;  // of the first level
  Buffer<Entry> entries;
  Buffer<Cluster> pieces;      // of all levels; their blocks are the words of the bitmap
  std::uint64_t edges = 0;     // that the rows of all entries stand for
  std::uint64_t clusters = 0;  // in the distinct rows
};

}  // namespace powerset::detail
