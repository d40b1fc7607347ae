#include "minimize/tile_kernel.hpp"

#include "system/pages.hpp"
#include "system/vector_dispatch.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "minimize/tile_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "subsets/encodings/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {

void transpose_tile(TileBlock& block) {
  for (std::size_t word = 0; word < kPieceWords; word += hn::Lanes(Tag()))
    transpose_lanes(&block.words[word], &block.words[word], kPieceWords);
}

// The compiler vectorizes the sum.
Word hash_piece(const Word* HWY_RESTRICT piece) {
  static constexpr auto kWeights = [] {
    std::array<Word, kPieceWords> weights{};
    for (std::size_t word = 0; word < kPieceWords; ++word) weights[word] = mix(word + 1) | 1;
    return weights;
  }();
  Word sum = 0;
  for (std::size_t word = 0; word < kPieceWords; ++word)
    sum += (piece[word] ^ piece[word] >> 31) * kWeights[word];
  return mix(sum);
}

void gather_tile(const Word* HWY_RESTRICT slices, const std::size_t* places,
                 const std::size_t* later_places, std::size_t subsets, TileBlock& block) {
  for (State state = 0; state < kTileStates; ++state) {
    if (later_places != nullptr) prefetch_line(slices + later_places[state]);
    block.words[state] = slices[places[state]];
  }
  transpose_tile(block);
  for (std::size_t subset = 0; subset < subsets; ++subset)
    block.hashes[subset] = hash_piece(block.piece(subset));
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace powerset::detail {

POWERSET_EXPORT(transpose_tile);
POWERSET_EXPORT(hash_piece);
POWERSET_EXPORT(gather_tile);

void transpose_block(TileBlock& block) { POWERSET_DISPATCH(transpose_tile)(block); }

Word hash_of_piece(const Word* piece) { return POWERSET_DISPATCH(hash_piece)(piece); }

void gather_pieces(const Word* slices, const std::size_t* places, const std::size_t* later_places,
                   std::size_t subsets, TileBlock& block) {
  POWERSET_DISPATCH(gather_tile)(slices, places, later_places, subsets, block);
}

}  // namespace powerset::detail
#endif
