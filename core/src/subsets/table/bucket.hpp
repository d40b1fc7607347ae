// One cache line of the table: eight slots, which fill from the front. While threads share the
// table, a full slot keeps its tag and its subset.
//
// A slot is 0, or the top 32 bits of a hash (its tag) above a DFA state's number plus one.
#pragma once

#include <atomic>
#include <cstdint>

#include "system/bits.hpp"

#if defined(__SSE2__) && !defined(POWERSET_PORTABLE_BUCKETS)
#include <emmintrin.h>
#define POWERSET_VECTOR_BUCKETS
#endif

namespace powerset::detail {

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

}  // namespace powerset::detail
