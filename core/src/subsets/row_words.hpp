// Sparse bit sets, such as a state's edges over (symbol, target).
#pragma once

#include <span>

#include "powerset/automata.hpp"
#include "system/bits.hpp"

namespace powerset::detail {

// One word that is not zero.
struct RowWord {
  Word bits;
  std::size_t index;
};

// Sets the bit that `bit_of` gives for each element, which must ascend.
// `scratch` needs room for one word more than the result, which lies in it.
template <class Element, class BitOf>
std::span<const RowWord> pack_row(std::span<const Element> row, RowWord* scratch, BitOf bit_of) {
  RowWord* last = scratch;
  RowWord word{0, SIZE_MAX};
  // Whether a bit starts a new word is hard to predict, so no branch asks.
  for (const Element element : row) {
    const std::size_t bit = bit_of(element);
    const std::size_t index = bit / 64;
    const Word is_new = index != word.index ? 1 : 0;
    word = {(word.bits & (is_new - 1)) | bit_mask(bit), index};
    last += is_new;
    *last = word;
  }
  return {scratch + 1, last + 1};
}

}  // namespace powerset::detail
