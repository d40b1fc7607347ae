// Bit sets as plain arrays of 64-bit words.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace powerset::detail {

using Word = std::uint64_t;

constexpr std::size_t words_for(std::size_t bits) { return (bits + 63) / 64; }
constexpr Word bit_mask(std::size_t bit) { return Word{1} << (bit % 64); }

inline bool test_bit(const Word* words, std::size_t bit) {
  return (words[bit / 64] & bit_mask(bit)) != 0;
}
inline void set_bit(Word* words, std::size_t bit) { words[bit / 64] |= bit_mask(bit); }

// Sets the bit, and says whether it was clear.
inline bool claim_bit(Word* words, std::size_t bit) {
  const bool was_clear = !test_bit(words, bit);
  set_bit(words, bit);
  return was_clear;
}

template <class Visit>
void for_each_bit(const Word* words, std::size_t count, Visit visit) {
  for (std::size_t index = 0; index < count; ++index) {
    for (Word word = words[index]; word != 0; word &= word - 1) {
      visit(static_cast<std::uint32_t>(index * 64 + std::countr_zero(word)));
    }
  }
}

inline void unite_into(Word* __restrict to, const Word* __restrict from, std::size_t words) {
  for (std::size_t word = 0; word < words; ++word) to[word] |= from[word];
}

// Without -march, std::popcount is a call. This is inlined, and in a loop it runs as vectors.
inline std::size_t count_bits(Word word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
  word += word >> 8;
  word += word >> 16;
  return (word + (word >> 32)) & 0x7f;
}

inline std::size_t count_bits(const Word* bits, std::size_t words) {
  std::size_t count = 0;
  for (std::size_t index = 0; index < words; ++index) count += count_bits(bits[index]);
  return count;
}

// A bit for each of at most 64 values that equals `wanted`.
inline Word places_of(std::uint32_t wanted, std::span<const std::uint32_t> values) {
  Word places = 0;
  std::size_t index = 0;
#ifdef __SSE2__
  // NOLINTBEGIN(portability-simd-intrinsics): Highway has no SSE2 target, and this must inline
  const auto four = [&](std::size_t first) {
    return _mm_cmpeq_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&values[first])),
                           _mm_set1_epi32(static_cast<int>(wanted)));
  };
  const auto eight = [&](std::size_t first) {
    return _mm_packs_epi32(four(first), four(first + 4));
  };
  for (; index + 16 <= values.size(); index += 16) {
    const int sixteen = _mm_movemask_epi8(_mm_packs_epi16(eight(index), eight(index + 8)));
    places |= static_cast<Word>(sixteen) << index;
  }
  // NOLINTEND(portability-simd-intrinsics)
#endif
  for (; index < values.size(); ++index) places |= Word{values[index] == wanted} << index;
  return places;
}

// The first word that starts a cache line: at most seven further.
inline Word* cache_aligned(Word* words) {
  return words + -reinterpret_cast<std::uintptr_t>(words) % 64 / sizeof(Word);
}

// A set whose members come in any order is hashed by the sum of these.
constexpr Word hash_of_member(Word member) {
  const Word spread = (member + 1) * 0x9e3779b97f4a7c15;
  return spread ^ (spread >> 29);
}

// The SplitMix64 finalizer. Fingerprints depend on it, so it must never change.
constexpr Word mix(Word value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

}  // namespace powerset::detail
