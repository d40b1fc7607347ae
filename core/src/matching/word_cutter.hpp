// Cuts a typed word into the names of its symbols.
#pragma once

#include <string>
#include "symbols/alphabet.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {

enum class Cut : std::uint8_t {
  kBytes,
  kCharacters,
  kAtSpaces,
  kNowhere,
  kLongestNames  // as foma does: the longest symbol that fits, or else one character
};

// So much of a word decides how it is cut.
inline constexpr std::size_t kDecidingBytes = 1 << 16;

// The first way to cut it whose pieces are all symbols. The alphabet is not over variables.
Cut cut_for(const Alphabet& alphabet, std::string_view word);
// The way that is tried first.
inline Cut usual_cut(const Alphabet& alphabet) {
  if (alphabet.reads() == Reads::kBytes) return Cut::kBytes;
  return alphabet.data().has_long_names ? Cut::kAtSpaces : Cut::kCharacters;
}

// Throws InputError for a word that should be UTF-8, and is not.
inline void require_text(std::string_view word, bool are_bytes) {
  if (!are_bytes && first_invalid_utf8(word) != std::string::npos)
    throw InputError("the word " + excerpt(word) + " is not valid UTF-8");
}

// It takes a word part by part, each of whole characters, and keeps no more of it than one name.
class WordCutter {
 public:
  WordCutter(const Alphabet& alphabet, Cut cut) : alphabet_(&alphabet), cut_(cut) {}

  [[nodiscard]] Cut cut() const { return cut_; }

  // Calls take(piece).
  template <class Take>
  void read(std::string_view part, bool is_last, Take take) {
    if (cut_ == Cut::kLongestNames) return cut_longest_names(part, is_last, take);
    for (std::size_t begin = 0, end = 0; cut_ <= Cut::kCharacters && begin < part.size();
         begin = end) {
      if (cut_ == Cut::kBytes) {
        take(to_utf8(static_cast<unsigned char>(part[end++])));
      } else {
        next_code_point(part, end);
        take(part.substr(begin, end - begin));
      }
    }
    for (std::size_t begin = 0, end = 0; cut_ > Cut::kCharacters && begin <= part.size();
         begin = end + 1) {
      end = std::min(part.size(), part.find_first_of(cut_ == Cut::kAtSpaces ? " \t" : "", begin));
      // An assignment is far longer than a name, but none is that long.
      if (unfinished_.size() <= longest_name() + (1 << 20))
        unfinished_ += part.substr(begin, end - begin);
      if (unfinished_.empty() || (end == part.size() && !is_last)) continue;
      take(unfinished_);
      unfinished_.clear();
    }
  }

 private:
  [[nodiscard]] std::size_t longest_name() const {
    return alphabet_->size() == 0 ? 0 : alphabet_->names().back().size();
  }

  template <class Take>
  void cut_longest_names(std::string_view part, bool is_last, Take take) {
    std::string_view rest = unfinished_.append(part);
    while (rest.size() > (is_last ? 0 : longest_name())) {
      std::size_t character = 0;
      next_code_point(rest, character);
      std::size_t length = std::max(character, std::min(longest_name(), rest.size()));
      while (length > character && !alphabet_->find(rest.substr(0, length))) --length;
      take(rest.substr(0, length));
      rest.remove_prefix(length);
    }
    unfinished_.erase(0, unfinished_.size() - rest.size());
  }

  const Alphabet* alphabet_;
  Cut cut_;
  std::string unfinished_;
};

}  // namespace powerset::detail
