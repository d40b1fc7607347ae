// Subsets as the words of a bit set that are not zero, in ascending order, whatever their encoding.
#pragma once

#include "subsets/encodings/encoding.hpp"
#include "subsets/encodings/row_words.hpp"

namespace powerset::detail {

using SparseSet = std::span<const RowWord>;

inline bool lies_within(SparseSet members, const Word* states) {
  for (const RowWord word : members) {
    if ((word.bits & ~states[word.index]) != 0) return false;
  }
  return true;
}

inline bool meets(SparseSet members, const Word* states) {
  return std::ranges::any_of(members,
                             [&](RowWord word) { return (word.bits & states[word.index]) != 0; });
}

inline std::size_t count_members(SparseSet members) {
  std::size_t count = 0;
  for (const RowWord word : members) count += count_bits(word.bits);
  return count;
}

template <class Visit>
void for_each_member(SparseSet members, Visit visit) {
  for (const RowWord word : members) {
    for (Word left = word.bits; left != 0; left &= left - 1)
      visit(static_cast<State>(64 * word.index + std::countr_zero(left)));
  }
}

// The states must come in ascending order.
inline void append_member(Buffer<RowWord>& words, State state) {
  if (words.empty() || (words.end() - 1)->index != state / 64) words.push_back({0, state / 64});
  (words.end() - 1)->bits |= bit_mask(state);
}

// Reads the keys of a graph without ε-edges.
class WordReader {
 public:
  // Valid until the next call.
  SparseSet read(const Encoding& encoding, const Word* key) {
    words_.clear();
    if (const KeyShape shape = encoding.shape(); !shape.lists) {
      words_.reserve(shape.words);
      RowWord* out = words_.data();
      for (std::size_t word = 0; word < shape.words; ++word) {
        *out = {key[word], word};
        out += key[word] != 0 ? 1 : 0;
      }
      return {words_.data(), out};
    }
    encoding.read_members(key, members_);
    for (const State state : members_) append_member(words_, state);
    return words_;
  }

 private:
  Buffer<State> members_;
  Buffer<RowWord> words_;
};

}  // namespace powerset::detail
