// What an Alphabet holds.
//
// Most symbols stand for themselves. Three kinds stand for a set: a range of characters, the
// identity symbol, and a guard over variables. refinement.hpp brings two alphabets to the same
// sets.
#pragma once

#include <memory>
#include <string>
#include <vector>
#include "powerset/automata.hpp"
#include "symbols/ranges.hpp"

namespace powerset::detail {

namespace symbolic {
struct Letters;
}
struct Tracks;

inline constexpr Range kLatin1{0, 0xFF};

struct RangeSymbol {
  Range range;
  Symbol symbol;
};

struct AlphabetData {
  std::vector<std::string> names{};
  std::string tracks{};
  // All that is known of the tracks. Where it is null, their header may still be given above.
  std::shared_ptr<const Tracks> layout{};
  std::shared_ptr<const symbolic::Letters> letters{};  // over variables
  Reads reads = Reads::kNames;
  std::vector<Range> listed{};  // the characters that are shown one by one, in order

  // make_alphabet() finds these.
  std::vector<RangeSymbol> ranges{};  // of several characters, in order
  bool has_long_names = false;        // which are neither characters nor the identity symbol
  char32_t last_character = 0;
};

// The names may be in any order, and repeated. Those of letters keep their order.
Alphabet make_alphabet(AlphabetData data);
// Its symbols are named by their numbers.
std::vector<std::string> numbered_names(std::uint64_t symbols);
inline Alphabet numbered_alphabet(std::uint64_t symbols) {
  return Alphabet(numbered_names(symbols));
}

inline bool has_ranges(const Alphabet& alphabet) { return !alphabet.data().ranges.empty(); }

// Unlike Alphabet::find, it does not look into ranges, which may still overlap.
std::optional<Symbol> symbol_named(const Alphabet& alphabet, std::string_view name);

// The symbols that are one character or several, in order.
std::vector<RangeSymbol> character_symbols(const Alphabet& alphabet);
// Appends those of them that lie in the range.
void append_symbols_within(Range range, const std::vector<RangeSymbol>& characters,
                           std::vector<Symbol>& symbols);
bool has_every_character(const Alphabet& alphabet);

// For each symbol, the characters of its range, or else 1. Transitions are counted by these.
std::vector<std::uint32_t> symbol_sizes(const Alphabet& alphabet);
// Their sum.
std::uint64_t counted_symbols(const Alphabet& alphabet);

}  // namespace powerset::detail
