// Transposes squares of 64 x 64 bits, one in each lane of a vector, and so turns keys into slices.
// Highway includes it once for each instruction set, which its guard allows.
#if defined(POWERSET_TRANSPOSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef POWERSET_TRANSPOSE_INL
#undef POWERSET_TRANSPOSE_INL
#else
#define POWERSET_TRANSPOSE_INL
#endif

#include <hwy/highway.h>

#include "subsets/encodings/slice_program.hpp"
#include "system/bits.hpp"

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<Word, 8>;
using Vector = hn::Vec<Tag>;

// Swaps the odd kShift-bit fields of `low` with the even ones of `high`.
template <int kShift>
HWY_INLINE void swap_fields(Vector& low, Vector& high) {
  const Vector even = hn::Set(Tag(), ~Word{0} / ((Word{1} << kShift) + 1));
  const Vector difference = hn::And(hn::Xor(hn::ShiftRight<kShift>(low), high), even);
  high = hn::Xor(high, difference);
  low = hn::Xor(low, hn::ShiftLeft<kShift>(difference));
}

// Three of a transposition's six rounds, on eight rows that stay in registers.
template <int kShift>
HWY_INLINE void transpose_eight(const Word* in, Word* out, std::size_t stride) {
  const Tag tag;
  const std::size_t step = kShift * stride;
  Vector v0 = hn::Load(tag, in);
  Vector v1 = hn::Load(tag, in + step);
  Vector v2 = hn::Load(tag, in + 2 * step);
  Vector v3 = hn::Load(tag, in + 3 * step);
  Vector v4 = hn::Load(tag, in + 4 * step);
  Vector v5 = hn::Load(tag, in + 5 * step);
  Vector v6 = hn::Load(tag, in + 6 * step);
  Vector v7 = hn::Load(tag, in + 7 * step);
  swap_fields<4 * kShift>(v0, v4);
  swap_fields<4 * kShift>(v1, v5);
  swap_fields<4 * kShift>(v2, v6);
  swap_fields<4 * kShift>(v3, v7);
  swap_fields<2 * kShift>(v0, v2);
  swap_fields<2 * kShift>(v1, v3);
  swap_fields<2 * kShift>(v4, v6);
  swap_fields<2 * kShift>(v5, v7);
  swap_fields<kShift>(v0, v1);
  swap_fields<kShift>(v2, v3);
  swap_fields<kShift>(v4, v5);
  swap_fields<kShift>(v6, v7);
  hn::Store(v0, tag, out);
  hn::Store(v1, tag, out + step);
  hn::Store(v2, tag, out + 2 * step);
  hn::Store(v3, tag, out + 3 * step);
  hn::Store(v4, tag, out + 4 * step);
  hn::Store(v5, tag, out + 5 * step);
  hn::Store(v6, tag, out + 6 * step);
  hn::Store(v7, tag, out + 7 * step);
}

// The rows are aligned vectors, `stride` words apart. `out` may be `in`.
HWY_INLINE void transpose_lanes(const Word* in, Word* out, std::size_t stride) {
  for (std::size_t row = 0; row < 8; ++row)
    transpose_eight<8>(in + row * stride, out + row * stride, stride);
  for (std::size_t row = 0; row < 64; row += 8)
    transpose_eight<1>(out + row * stride, out + row * stride, stride);
}

inline void transpose_planes(const Word* in, Word* out, std::size_t planes) {
  const std::size_t lanes = hn::Lanes(Tag());
  for (; planes > 0; --planes, in += kPlaneSlices * lanes, out += kPlaneSlices * lanes)
    transpose_lanes(in, out, lanes);
}

// Word w of subset s goes to place s of plane w. kWords is the key's width, or 0 for any.
template <std::size_t kWords>
void spread_keys(std::size_t any_words, const Word* HWY_RESTRICT keys, State count,
                 Word* HWY_RESTRICT planes) {
  const std::size_t words = kWords != 0 ? kWords : any_words;
  const std::size_t plane = kPlaneSlices * hn::Lanes(Tag());
  for (std::size_t subset = 0; subset < count; ++subset, keys += words) {
    for (std::size_t word = 0; word < words; ++word) planes[word * plane + subset] = keys[word];
  }
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
