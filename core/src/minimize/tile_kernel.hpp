// The vector steps of determinizing a reversed DFA, on one tile of its states.
//
// A block is a tile of 64 subsets. In sliced form, it has a word for each state, with a bit for
// each subset. Transposed, it has a piece for each subset, with a bit for each state.
#pragma once

#include <array>

#include "powerset/automata.hpp"
#include "system/bits.hpp"

namespace powerset::detail {

inline constexpr std::size_t kPieceWords = 32;
inline constexpr State kTileStates = 64 * kPieceWords;

// Where a piece has the bit of a tile's state.
constexpr std::size_t bit_in_piece(State place) {
  return place % kPieceWords * 64 + place / kPieceWords;
}

struct alignas(64) TileBlock {
  Word* piece(std::size_t subset) { return &words[subset * kPieceWords]; }

  std::array<Word, kTileStates> words;
  std::array<Word, 64> hashes;  // of the pieces
};

// From either form into the other.
void transpose_block(TileBlock& block);

// Makes word q of the block `slices[places[q]]`, transposes it, and hashes the first `subsets`
// pieces. Meanwhile it requests the slices at `later_places`, unless that is null.
void gather_pieces(const Word* slices, const std::size_t* places, const std::size_t* later_places,
                   std::size_t subsets, TileBlock& block);

Word hash_of_piece(const Word* piece);

}  // namespace powerset::detail
