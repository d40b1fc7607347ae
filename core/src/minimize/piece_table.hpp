// Numbers the distinct pieces that subsets have in one tile. The empty piece is number 0.
#pragma once

#include "minimize/tile_kernel.hpp"
#include "system/arena.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

class PieceTable {
 public:
  struct Piece {
    const Word* words;
    std::uint32_t hash;
    std::uint32_t members;
  };

  const Piece& operator[](std::uint32_t number) const { return pieces_[number]; }

  // Requests the piece that number() will most likely compare with.
  void prefetch(Word hash) const {
    const Piece& likely = pieces_[slots_[hash & (slots_.size() - 1)]];
    if (likely.hash == static_cast<std::uint32_t>(hash)) prefetch_lines(likely.words, kPieceWords);
  }

  // A new piece is copied into the arena. The hash of the empty piece must be 0.
  std::uint32_t number(const Word* words, Word hash, Arena& arena) {
    const auto short_hash = static_cast<std::uint32_t>(hash);
    const auto equals = [&](const Piece& piece) {
      return piece.hash == short_hash && std::equal(words, words + kPieceWords, piece.words);
    };
    if (equals(pieces_[0])) return 0;
    std::uint32_t& slot = find(short_hash, equals);
    if (slot != 0) return slot;
    Word* copy = arena.allocate<Word>(kPieceWords);
    std::copy_n(words, kPieceWords, copy);
    const std::uint32_t added = slot = static_cast<std::uint32_t>(pieces_.size());
    pieces_.push_back(
        {copy, short_hash, static_cast<std::uint32_t>(count_bits(copy, kPieceWords))});
    if (2 * pieces_.size() > slots_.size()) grow();
    return added;
  }

 private:
  static constexpr std::array<Word, kPieceWords> kEmpty{};

  template <class Matches>
  std::uint32_t& find(std::uint32_t hash, Matches matches) {
    for (std::size_t place = hash;; ++place) {
      std::uint32_t& slot = slots_[place & (slots_.size() - 1)];
      if (slot == 0 || matches(pieces_[slot])) return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t number = 1; number < pieces_.size(); ++number)
      find(pieces_[number].hash, [](const Piece& /*other*/) { return false; }) = number;
  }

  Vector<Piece> pieces_{Piece{kEmpty.data(), 0, 0}};
  Vector<std::uint32_t> slots_ = Vector<std::uint32_t>(16);  // 0 is a free one
};

}  // namespace powerset::detail
