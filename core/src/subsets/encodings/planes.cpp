// No loop stores to a place that depends on a comparison, since that holds up the loads after it.
#include "subsets/encodings/planes.hpp"

#include "system/vector_dispatch.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "subsets/encodings/planes.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kSlotBits = 12;

// Gives each set its slot, and returns a bit for each that is not empty. There are up to 64.
HWY_INLINE Word hash_sets(const Word* HWY_RESTRICT sets, std::size_t stride, std::size_t words,
                          std::size_t count, Word* HWY_RESTRICT slots) {
  for (std::size_t set = 0; set < count; ++set) {
    Word hash = 0;
    for (std::size_t word = 0; word < words; ++word) {
      hash += sets[word * stride + set];
      hash = (hash ^ hash >> 29) * 0x9e3779b97f4a7c15;
    }
    slots[set] = hash >> (64 - kSlotBits);
  }
  const hn::CappedTag<Word, 8> tag;
  Word used = 0;
  for (std::size_t set = 0; set < count; set += hn::Lanes(tag)) {
    auto any = hn::Zero(tag);
    for (std::size_t word = 0; word < words; ++word)
      any = hn::Or(any, hn::LoadU(tag, sets + word * stride + set));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(tag, hn::Ne(any, hn::Zero(tag)), bits.data());
    used |= Word{bits[0]} << set;
  }
  return count < 64 ? used & ((Word{1} << count) - 1) : used;
}

// kWords is the sets' width, or 0 for any.
template <std::size_t kWords>
void find_in_width(Planes sets, std::size_t any_words, Repeats& repeats) {
  const std::size_t words = kWords != 0 ? kWords : any_words;
  // NOLINTBEGIN(*-member-init): each is written before it is read
  std::array<Word, Repeats::kMostSets> slot_of;
  std::array<std::uint16_t, 1 << kSlotBits> table;
  // NOLINTEND(*-member-init)
  // Backwards, so that each slot is left with its first set.
  for (std::size_t group = words_for(sets.count); group-- > 0;) {
    const std::size_t begin = 64 * group;
    const std::size_t count = std::min<std::size_t>(64, sets.count - begin);
    repeats.fresh[group] =
        hash_sets(sets.words + begin, sets.stride, words, count, &slot_of[begin]);
    for (std::size_t set = begin + count; set-- > begin;)
      table[slot_of[set]] = static_cast<std::uint16_t>(set);
  }
  std::fill_n(repeats.firsts.data(), sets.count, Repeats::kEmpty);
  repeats.repeated = 0;
  for (std::size_t group = 0; group < words_for(sets.count); ++group) {
    Word repeated = 0;
    for (Word left = repeats.fresh[group]; left != 0; left &= left - 1) {
      const std::size_t set = 64 * group + std::countr_zero(left);
      const std::size_t first = table[slot_of[set]];
      Word difference = first == set ? 1 : 0;
      for (std::size_t word = 0; word < words; ++word)
        difference |= sets.plane(word)[set] ^ sets.plane(word)[first];
      const Word is_repeat = -Word{difference == 0};
      repeats.firsts[set] = static_cast<std::uint16_t>(set ^ ((set ^ first) & is_repeat));
      repeated |= left & -left & is_repeat;
    }
    repeats.fresh[group] ^= repeated;
    repeats.repeated += hwy::PopCount(repeated);
  }
}

}  // namespace

void find_repeats(Planes sets, std::size_t words, Repeats& repeats) {
  switch (words) {
    case 1:
      return find_in_width<1>(sets, words, repeats);
    case 2:
      return find_in_width<2>(sets, words, repeats);
    case 3:
      return find_in_width<3>(sets, words, repeats);
    case 4:
      return find_in_width<4>(sets, words, repeats);
    default:
      return find_in_width<0>(sets, words, repeats);
  }
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace powerset::detail {

POWERSET_EXPORT(find_repeats);

void Repeats::find(Planes sets, std::size_t words) {
  assert(sets.count >= 1 && sets.count <= kMostSets);
  if (sets.count > 1) return POWERSET_DISPATCH(find_repeats)(sets, words, *this);
  Word any = 0;
  for (std::size_t word = 0; word < words; ++word) any |= *sets.plane(word);
  firsts[0] = any != 0 ? 0 : kEmpty;
  fresh[0] = any != 0 ? 1 : 0;
  repeated = 0;
}

}  // namespace powerset::detail
#endif
