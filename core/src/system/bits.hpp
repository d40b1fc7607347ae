// Bit sets as plain arrays of 64-bit words.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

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

// A bit for each of 64 bytes that are 0 or 1.
inline Word bits_of_flags(const std::uint8_t* flags) {
  constexpr Word kGatherer =
      std::endian::native == std::endian::little ? 0x0102040810204080 : 0x8040201008040201;
  Word bits = 0;
  for (std::size_t first = 0; first < 64; first += 8) {
    Word eight = 0;
    std::memcpy(&eight, flags + first, sizeof eight);
    bits |= eight * kGatherer >> 56 << first;
  }
  return bits;
}

// The first word that starts a cache line: at most seven further.
inline Word* cache_aligned(Word* words) {
  return words + -reinterpret_cast<std::uintptr_t>(words) % 64 / sizeof(Word);
}

// The SplitMix64 finalizer. Fingerprints depend on it, so it must never change.
constexpr Word mix(Word value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

}  // namespace powerset::detail
