#include "minimize/sliced_pruning.hpp"

#include "system/vector_dispatch.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "minimize/sliced_pruning.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "subsets/encodings/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {
namespace {

void drop_simulated(const OrderedGraph& ordered, Word* slices) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t plane = 0; plane < ordered.has_lower.size(); ++plane) {
    for (Word uppers = ordered.has_lower[plane]; uppers != 0; uppers &= uppers - 1) {
      const std::size_t bit = std::countr_zero(uppers);
      const Vector holders = hn::Load(tag, slices + (plane * kPlaneSlices + bit) * lanes);
      if (hn::AllTrue(tag, hn::Eq(holders, hn::Zero(tag)))) continue;
      for (const RowWord word : ordered.lower(static_cast<State>(64 * plane + bit))) {
        for (Word left = word.bits; left != 0; left &= left - 1) {
          Word* lower = slices + (word.index * kPlaneSlices + std::countr_zero(left)) * lanes;
          hn::Store(hn::AndNot(holders, hn::Load(tag, lower)), tag, lower);
        }
      }
    }
  }
}

}  // namespace

std::size_t prune_keys(const OrderedGraph& ordered, Word* keys, std::size_t count,
                       Buffer<Word>& scratch) {
  const std::size_t words = ordered.has_lower.size();
  const std::size_t plane = kPlaneSlices * hn::Lanes(Tag());
  scratch.resize(words * plane + 8);
  Word* slices = cache_aligned(scratch.data());
  spread_keys<0>(words, keys, static_cast<State>(count), slices);
  transpose_planes(slices, slices, words);
  drop_simulated(ordered, slices);
  transpose_planes(slices, slices, words);
  std::size_t changed = 0;
  for (std::size_t key = 0; key < count; ++key) {
    Word dropped = 0;
    for (std::size_t word = 0; word < words; ++word, ++keys) {
      dropped |= *keys ^ slices[word * plane + key];
      *keys = slices[word * plane + key];
    }
    changed += dropped != 0 ? 1 : 0;
  }
  return changed;
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace powerset::detail {

POWERSET_EXPORT(prune_keys);

std::size_t prune_sliced(const OrderedGraph& ordered, Word* keys, std::size_t count,
                         Buffer<Word>& scratch) {
  return POWERSET_DISPATCH(prune_keys)(ordered, keys, count, scratch);
}

}  // namespace powerset::detail
#endif
