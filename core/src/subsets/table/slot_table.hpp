// The hash index from keys to DFA state numbers: open addressing over buckets of one cache line.
//
// A hash's top 32 bits, scaled to the number of buckets, pick its home, and a full bucket overflows
// into the next. A slot keeps those bits, so growing streams through the table in order and reads
// no key. It costs 8 bytes a slot, at a load between 5/16 and 5/8, or up to 7/8 where memory is
// short.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include <emmintrin.h>
#include <atomic>
#include "system/bits.hpp"
#include "system/pages.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// One cache line of the table: eight slots, which fill from the front. While threads share the
// table, a full slot keeps its tag and its subset.
//
// A slot is 0, or the top 32 bits of a hash (its tag) above a DFA state's number plus one.

inline constexpr std::size_t kBucketSlots = 8;
inline constexpr Word kTagMask = ~Word{0} << 32;

// Slot n has bit 2n if it is empty, and bit 2n + 1 if it has the tag that was asked for. One
// comparison of 32-bit halves gives both.
struct BucketView {
  static constexpr unsigned kFirstBits = 0x5555;

  [[nodiscard]] unsigned empty() const { return bits & kFirstBits; }
  [[nodiscard]] unsigned tagged() const { return bits >> 1 & ~bits & kFirstBits; }

  unsigned bits;
};

// The first slot that has a bit in some of a view's bits, or kBucketSlots.
inline unsigned first_slot(unsigned bits) {
  return static_cast<unsigned>(std::countr_zero(bits | 1U << 2 * kBucketSlots)) / 2;
}

inline Word load_slot(Word& slot) { return std::atomic_ref(slot).load(std::memory_order_acquire); }

#ifdef POWERSET_VECTOR_BUCKETS
// A compiler may repeat a plain load. A slot that is filled between the two reads would then look
// neither tagged nor empty, and its subset would be added again. Assembly runs exactly once.
[[gnu::always_inline]] inline __m128i load_two_slots(const Word* slots) {
  __m128i pair;
#ifdef __AVX__
  asm volatile("vmovdqa %1, %0" : "=x"(pair) : "m"(*reinterpret_cast<const __m128i*>(slots)));
#else
  asm volatile("movdqa %1, %0" : "=x"(pair) : "m"(*reinterpret_cast<const __m128i*>(slots)));
#endif
  return pair;
}
#endif

// Reads each slot once.
// Another thread may fill slots meanwhile. Then a slot that looks empty fails its compare-and-swap.
[[gnu::always_inline]] inline BucketView view_bucket(Word* bucket, Word hash) {
#ifdef POWERSET_VECTOR_BUCKETS
  // NOLINTBEGIN(portability-simd-intrinsics): Highway has no SSE2 target, and this must inline
  const __m128i wanted = _mm_set1_epi64x(static_cast<std::int64_t>(hash & kTagMask));
  const auto compare_four = [&](const Word* slots) {
    return _mm_packs_epi32(_mm_cmpeq_epi32(load_two_slots(slots), wanted),
                           _mm_cmpeq_epi32(load_two_slots(slots + 2), wanted));
  };
  return {static_cast<unsigned>(
      _mm_movemask_epi8(_mm_packs_epi16(compare_four(bucket), compare_four(bucket + 4))))};
  // NOLINTEND(portability-simd-intrinsics)
#else
  unsigned bits = 0;
  for (unsigned index = 0; index < kBucketSlots; ++index) {
    const Word slot = load_slot(bucket[index]);
    bits |= ((slot == 0 ? 1U : 0U) | (((slot ^ hash) & kTagMask) == 0 ? 2U : 0U)) << 2 * index;
  }
  return {bits};
#endif
}

class SlotTable {
 public:
  // Of a hash, or of a full slot.
  static std::size_t home_among(std::size_t buckets, Word hash) {
    return (hash >> 32) * buckets >> 32;
  }

  [[nodiscard]] Word* bucket(std::size_t index) const { return slots_ + index * kBucketSlots; }
  [[nodiscard]] std::size_t buckets() const { return buckets_; }
  [[nodiscard]] std::uint64_t capacity() const {
    return std::min(sixteenths_ * buckets_ / 2, kMostCapacity);
  }
  [[nodiscard]] std::uint64_t bytes() const { return kBucketBytes * buckets_; }
  // What to grow by where memory is plentiful.
  [[nodiscard]] std::uint64_t usual_growth_bytes() const;

  // What growing holds twice for a moment, if so many threads help.
  [[nodiscard]] std::uint64_t bytes_while_moving(int threads) const {
    return cuts_finely(threads) ? bytes()
                                : std::min<std::uint64_t>(bytes(), 2 * Pages::kHugePage * threads);
  }

  // Raises the capacity without any more memory, at the cost of longer probes. False if it cannot.
  bool fill_further() {
    if (slots_ == nullptr || capacity() == kMostCapacity || sixteenths_ == 14) return false;
    ++sixteenths_;
    return true;
  }

  // For a table that is about to be freed.
  void release(Team& team);

  // Others may move up in its place. No other thread may use the table meanwhile.
  void erase(Word& slot);
  // Changes whenever slots move.
  [[nodiscard]] std::uint64_t layout() const { return layout_; }

  // No thread may use the table meanwhile. `each_thread` wraps the work of each thread that helps.
  // After a LimitError, the table has lost entries.
  using Wrapper = std::function<void(int thread, const std::function<void()>& work)>;
  void grow(std::uint64_t added_bytes, Team& team, const Wrapper& each_thread);

 private:
  static constexpr std::size_t kBucketBytes = kBucketSlots * sizeof(Word);
  static constexpr std::size_t kMostBuckets = std::size_t{1} << 29;
  static constexpr std::uint64_t kMostCapacity = 5 * kMostBuckets;

  [[nodiscard]] std::size_t after(std::size_t index) const {
    return index + 1 == buckets_ ? 0 : index + 1;
  }
  [[nodiscard]] bool cuts_finely(int threads) const {
    return threads > 1 && bytes() >= Pages::kHugePage / 4 &&
           bytes() < 4 * Pages::kHugePage * (threads - 1);
  }
  void insert(Word slot) const;
  [[nodiscard]] std::vector<Word> move_piece(const SlotTable& larger, std::size_t begin,
                                             std::size_t end) const;
  void move_into(const SlotTable& larger, Team& team, const Wrapper& each_thread);

  Pages pages_;
  Word* slots_ = nullptr;  // the first cache line in the pages
  std::size_t buckets_ = 0;
  std::uint64_t sixteenths_ = 10;  // the load at which it counts as full
  std::uint64_t layout_ = 0;
};

}  // namespace powerset::detail
