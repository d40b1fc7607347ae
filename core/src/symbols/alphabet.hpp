// What an Alphabet holds.
//
// Most symbols stand for themselves. Three kinds stand for a set: a range of characters, a minterm,
// and the identity symbol. refinement.hpp brings two alphabets to the same sets.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "symbols/ranges.hpp"

namespace powerset::detail {

struct MintermSets;
struct Tracks;

struct RangeSymbol {
  Range range;
  Symbol symbol;
};

struct AlphabetData {
  std::vector<std::string> names;
  std::string tracks{};
  std::shared_ptr<const MintermSets> minterms{};  // where they are known
  // All that is known of the tracks. Where it is null, their header may still be given above.
  std::shared_ptr<const Tracks> layout{};
  std::vector<RangeSymbol> ranges{};  // of several characters, in order; make_alphabet() finds them
};

// The names may be in any order, and repeated.
Alphabet make_alphabet(AlphabetData data);

inline bool has_ranges(const Alphabet& alphabet) { return !alphabet.data().ranges.empty(); }

// The symbol that stands for each name, which may be the identity symbol. Nothing if one has none.
std::optional<std::vector<Symbol>> symbols_for(const Alphabet& alphabet,
                                               std::span<const std::string_view> names);

// The symbols that are one character or several, in order.
std::vector<RangeSymbol> character_symbols(const Alphabet& alphabet);
// Appends those of them that lie in the range.
void append_symbols_within(Range range, const std::vector<RangeSymbol>& characters,
                           std::vector<Symbol>& symbols);

// For each symbol, the characters of its range, or else 1. Transitions are counted by these.
std::vector<std::uint32_t> symbol_sizes(const Alphabet& alphabet);
// Their sum.
std::uint64_t counted_symbols(const Alphabet& alphabet);

}  // namespace powerset::detail
