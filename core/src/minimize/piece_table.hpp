// Numbers the distinct pieces that subsets have in one tile. The empty piece is number 0.
#pragma once

#include "minimize/tile_kernel.hpp"
#include "system/arena.hpp"
#include "system/governed.hpp"
#include "system/interner.hpp"

namespace powerset::detail {

class PieceTable {
 public:
  struct Piece {
    const Word* words;
    std::uint32_t members;
  };

  const Piece& operator[](std::uint32_t number) const { return pieces_[number]; }

  // Requests the piece that number() will most likely compare with.
  void prefetch(Word hash) const {
    if (const auto likely = numbers_.find(hash, [](std::uint32_t /*any*/) { return true; }))
      prefetch_lines(pieces_[*likely + 1].words, kPieceWords);
  }

  // A new piece is copied into the arena. The hash of the empty piece must be 0.
  std::uint32_t number(const Word* words, Word hash, Arena& arena) {
    const auto equals = [&](const Piece& piece) {
      return std::equal(words, words + kPieceWords, piece.words);
    };
    if (hash == 0 && equals(pieces_[0])) return 0;
    const auto [number, is_new] =
        numbers_.number(hash, [&](std::uint32_t other) { return equals(pieces_[other + 1]); });
    if (is_new) {
      Word* copy = arena.allocate<Word>(kPieceWords);
      std::copy_n(words, kPieceWords, copy);
      pieces_.push_back({copy, static_cast<std::uint32_t>(count_bits(copy, kPieceWords))});
    }
    return number + 1;
  }

 private:
  static constexpr std::array<Word, kPieceWords> kEmpty{};

  Vector<Piece> pieces_{Piece{kEmpty.data(), 0}};
  Interner numbers_;  // without the empty piece
};

}  // namespace powerset::detail
