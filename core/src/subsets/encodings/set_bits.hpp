// Listing the set bits of a word, with as few branches as can be.
#pragma once

#include <array>
#include <cstring>

#include "system/bits.hpp"

namespace powerset::detail {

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

}  // namespace powerset::detail
