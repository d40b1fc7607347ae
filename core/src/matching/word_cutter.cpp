#include "matching/word_cutter.hpp"

namespace powerset::detail {

Cut cut_for(const Alphabet& alphabet, std::string_view word) {
  if (usual_cut(alphabet) == Cut::kBytes) return Cut::kBytes;
  if (word.size() > kDecidingBytes) {
    word = word.substr(0, first_invalid_utf8(word.substr(0, kDecidingBytes)))
               .substr(0, kDecidingBytes);
    word = word.substr(0, word.find_last_of(" \t"));
  }
  std::size_t pieces = 0;
  const auto fits = [&](Cut cut) {
    bool are_symbols = true;
    WordCutter(alphabet, cut).read(word, true, [&](std::string_view piece) {
      are_symbols = are_symbols && alphabet.find(piece);
      pieces += cut == Cut::kAtSpaces ? 1 : 0;
    });
    return are_symbols;
  };
  if (!alphabet.data().has_long_names) {
    const bool is_spaced = word.find_first_of(" \t") != std::string_view::npos &&
                           !fits(Cut::kCharacters) && fits(Cut::kAtSpaces) && pieces != 0;
    return is_spaced ? Cut::kAtSpaces : Cut::kCharacters;
  }
  for (const Cut cut : {Cut::kAtSpaces, Cut::kNowhere, Cut::kCharacters}) {
    if (fits(cut)) return cut;
  }
  // Taken whole, the word would be one symbol.
  return alphabet.find(kIdentitySymbol) && pieces <= 1 ? Cut::kLongestNames : Cut::kAtSpaces;
}

}  // namespace powerset::detail
