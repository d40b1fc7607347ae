#include "symbols/refinement.hpp"

#include <algorithm>

#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The symbol that stands in for a name gets it as a part.
SymbolParts parts_in(const Alphabet& refined, const Alphabet& old) {
  const auto characters = has_ranges(old) ? character_symbols(refined) : std::vector<RangeSymbol>();
  SymbolParts parts(old.size());
  std::vector<bool> is_named(refined.size());
  for (Symbol symbol = 0; symbol < old.size(); ++symbol) {
    if (const auto range = range_named(old.name(symbol))) {
      append_symbols_within(*range, characters, parts[symbol]);
    } else if (const auto same = refined.find(old.name(symbol))) {
      parts[symbol] = {*same};
    }
    for (const Symbol part : parts[symbol]) is_named[part] = true;
  }
  for (Symbol symbol = 0; symbol < refined.size(); ++symbol) {
    if (const auto stand_in =
            is_named[symbol] ? std::nullopt : old.symbol_for(refined.name(symbol)))
      parts[*stand_in].push_back(symbol);
  }
  return parts;
}

// One that shows ranges throughout makes the other do so too.
std::vector<Range> listed_in_either(const AlphabetData& first, const AlphabetData& second) {
  std::vector<Range> listed;
  for (const AlphabetData* data : {&first, &second}) {
    if (data->listed.empty() && !data->ranges.empty()) return {};
    listed.insert(listed.end(), data->listed.begin(), data->listed.end());
  }
  return joined_ranges(std::move(listed));
}

// Once every character has a symbol, the last of them stands in for further names.
bool needs_no_identity(const Alphabet& refined, const Alphabet& first, const Alphabet& second) {
  const auto tells_them_apart = [](const Alphabet& own) {
    return own.find(kIdentitySymbol) && own.data().last_character == kLastCharacter;
  };
  return refined.find(kIdentitySymbol) && has_every_character(refined) &&
         !tells_them_apart(first) && !tells_them_apart(second);
}

Spelling spelling_with(const Alphabet& alphabet, const std::vector<bool>& is_spelled) {
  AlphabetData data = alphabet.data();
  data.names.clear();
  std::vector<Range> others;
  Pacer pacer;
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol) {
    const auto range = characters_named(alphabet.name(symbol));
    if (!range) {
      data.names.push_back(alphabet.name(symbol));
    } else if (!is_spelled[symbol]) {
      others.push_back(*range);
    } else {
      const auto [inside, outside] = parts_inside_and_outside(*range, data.listed);
      for (const Range part : outside) data.names.push_back(range_name(part));
      for (const Range part : inside) {
        reserve_more(data.names, part.size());
        for (char32_t each = part.first; each <= part.last; each = character_after(each))
          data.names.push_back(to_utf8(each));
        pacer.step(part.size());
      }
    }
  }
  for (const Range run : joined_ranges(std::move(others))) data.names.push_back(range_name(run));
  Spelling spelling{make_alphabet(std::move(data)), SymbolParts(alphabet.size())};
  for (Symbol symbol = 0; symbol < spelling.alphabet.size(); ++symbol, pacer.step(8)) {
    const std::string& name = spelling.alphabet.name(symbol);
    const auto own = alphabet.find(name);
    if (own && (is_spelled[*own] || !characters_named(name)))
      spelling.parts[*own].push_back(symbol);
  }
  return spelling;
}

// Tracks still hold if the other side adds no symbol, and has no tracks that say otherwise.
AlphabetData common_tracks(const Alphabet& first, const Alphabet& second) {
  const auto holds = [](const Alphabet& own, const Alphabet& other) {
    return !own.tracks().empty() && (other.tracks().empty() || other.tracks() == own.tracks()) &&
           std::ranges::all_of(other.names(),
                               [&](const auto& name) { return own.find(name).has_value(); });
  };
  for (const auto& [own, other] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    if (holds(*own, *other)) return {{}, own->data().tracks, own->data().layout};
  }
  return {};
}

}  // namespace

Refinement refine(const Alphabet& first, const Alphabet& second) {
  AlphabetData data = common_tracks(first, second);
  data.reads = std::max(first.reads(), second.reads());
  data.listed = listed_in_either(first.data(), second.data());
  const bool cuts_ranges = has_ranges(first) || has_ranges(second);
  std::vector<Range> ranges;
  for (const Alphabet* alphabet : {&first, &second}) {
    for (const std::string& name : alphabet->names()) {
      const auto range = cuts_ranges ? characters_named(name) : std::nullopt;
      range ? ranges.push_back(*range) : data.names.push_back(name);
    }
  }
  for (const Range range : cut_apart(ranges)) data.names.push_back(range_name(range));
  Alphabet alphabet = make_alphabet(std::move(data));
  if (needs_no_identity(alphabet, first, second)) {
    data = alphabet.data();
    std::erase(data.names, kIdentitySymbol);
    alphabet = make_alphabet(std::move(data));
  }
  return {alphabet, parts_in(alphabet, first), parts_in(alphabet, second)};
}

bool has_overlapping_ranges(const Alphabet& alphabet) {
  if (!has_ranges(alphabet)) return false;
  const auto characters = character_symbols(alphabet);
  return std::ranges::adjacent_find(characters, [](const auto& left, const auto& right) {
           return left.range.last >= right.range.first;
         }) != characters.end();
}

Spelling brief_spelling(const Alphabet& alphabet, const std::vector<bool>& is_on_edge) {
  constexpr std::uint64_t kMostIdleCharacters = 100;
  std::uint64_t idle = 0;
  for (const auto [range, symbol] : character_symbols(alphabet)) {
    if (is_on_edge[symbol]) continue;
    const auto [inside, outside] = parts_inside_and_outside(range, alphabet.data().listed);
    for (const Range part : inside) idle += part.size();
    idle += range.size() == 1 ? outside.size() : 0;
  }
  return idle > kMostIdleCharacters ? spelling_with(alphabet, is_on_edge) : spelling_of(alphabet);
}

}  // namespace powerset::detail

powerset::Spelling powerset::spelling_of(const Alphabet& alphabet) {
  if (detail::has_ranges(alphabet) && !alphabet.data().listed.empty())
    return detail::spelling_with(alphabet, std::vector<bool>(alphabet.size(), true));
  Spelling same{alphabet, SymbolParts(alphabet.size())};
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol) same.parts[symbol] = {symbol};
  return same;
}
