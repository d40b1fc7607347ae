// Bit sets side by side, as the sliced kernel has them, and a quick way to find the equal ones.
#pragma once

#include <array>

#include "subsets/encodings/encoding.hpp"

namespace powerset::detail {

// Word w of set s is words[w * stride + s]. With several sets, each plane has whole cache lines.
struct Planes {
  [[nodiscard]] Word* plane(std::size_t word) const { return words + word * stride; }

  Word* words;
  std::size_t stride = 1;
  std::size_t count = 1;
};

// Neighbouring subsets differ in few members, so their successors and the pieces of those often
// repeat. A small table without probing finds that out in the cache. It may miss a repeat.
struct Repeats {
  static constexpr std::size_t kMostSets = Kernel::kMostStates;
  static constexpr std::uint16_t kEmpty = kMostSets;

  // Looks at the first `words` words of each set.
  void find(Planes sets, std::size_t words);

  template <class Visit>
  void for_each_fresh(std::size_t count, Visit visit) const {
    for_each_bit(fresh.data(), words_for(count), visit);
  }

  // For each set: kEmpty, or a fresh set that is equal to it and does not come later.
  std::array<std::uint16_t, kMostSets> firsts{};
  std::array<Word, kMostSets / 64> fresh{};  // a bit for each set that is its own first
  std::size_t repeated = 0;                  // the sets that are neither fresh nor empty
};

}  // namespace powerset::detail
