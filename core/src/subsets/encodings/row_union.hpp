// Unites packed rows without sorting. Equal rows are applied once.
#pragma once

#include "subsets/encodings/packed_rows.hpp"

namespace powerset::detail {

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

}  // namespace powerset::detail
