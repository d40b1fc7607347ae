// The alphabet of some tracks, whose symbols are all tuples of their digits.
#pragma once

#include "symbols/alphabet.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {

inline bool has_header(const Alphabet& alphabet) {
  return alphabet.data().layout || !alphabet.tracks().empty();
}
// That of Walnut's `true` and `false`.
inline bool is_of_sentence(const Alphabet& alphabet) {
  return alphabet.data().layout && alphabet.data().layout->empty();
}

// The tracks of an alphabet, and the digits of each of its symbols.
class TuplesOf {
 public:
  // Without a header, each track has the digits that occur on it. Throws InputError for a symbol
  // that is no tuple of the tracks.
  explicit TuplesOf(const Alphabet& alphabet);

  std::span<const std::int32_t> operator[](Symbol symbol) const {
    return {digits_.data() + symbol * tracks.size(), tracks.size()};
  }

  Tracks tracks;

 private:
  Digits digits_;
};

// A tuple's code is the sum of its digits' codes, and rises with the tuple.
class TupleCodes {
 public:
  // Throws LimitError if the tuples are too many.
  explicit TupleCodes(Tracks tracks);

  [[nodiscard]] const Tracks& tracks() const { return *alphabet_.data().layout; }
  [[nodiscard]] const Alphabet& alphabet() const { return alphabet_; }
  [[nodiscard]] Symbol symbol_of(std::uint32_t code) const { return symbols_[code]; }
  // Nothing if the track lacks the digit.
  [[nodiscard]] std::optional<std::uint32_t> code_of(std::size_t track, std::int32_t digit) const;
  // Of all tuples of digits on these tracks.
  [[nodiscard]] std::vector<std::uint32_t> codes_on(const std::vector<bool>& is_chosen) const;

 private:
  std::vector<std::uint32_t> strides_;
  Alphabet alphabet_;
  std::vector<Symbol> symbols_;
};

// The same symbols, on other tracks that have the same digits.
Alphabet with_layout(const Alphabet& alphabet, Tracks tracks);

}  // namespace powerset::detail
