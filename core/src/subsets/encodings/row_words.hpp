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

inline RowWord row_word(std::size_t bit) { return {bit_mask(bit), bit / 64}; }

// Unites the words that `word_of` gives for the elements, whose indices must not descend.
// `scratch` needs room for one word more than the result, which lies in it.
template <class Element, class WordOf>
std::span<const RowWord> pack_row(std::span<const Element> row, RowWord* scratch, WordOf word_of) {
  RowWord* last = scratch;
  RowWord word{0, SIZE_MAX};
  // Whether an element starts a new word is hard to predict, so no branch asks.
  for (const Element element : row) {
    const RowWord own = word_of(element);
    const Word is_new = own.index != word.index ? 1 : 0;
    word = {(word.bits & (is_new - 1)) | own.bits, own.index};
    last += is_new;
    *last = word;
  }
  return {scratch + 1, last + 1};
}

}  // namespace powerset::detail
