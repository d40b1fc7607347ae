#include "symbols/refinement.hpp"

#include <algorithm>

#include "symbols/minterms.hpp"
#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// Formats without an alphabet drop unused minterms, so one side may have fewer of the same ones.
bool has_all_minterms_of(const Alphabet& alphabet, const Alphabet& other) {
  return std::ranges::all_of(other.names(), [&](const std::string& name) {
    return !is_minterm(name) || alphabet.find(name).has_value();
  });
}

// Minterms that have been cut are left without parts.
SymbolParts parts_in(const Alphabet& refined, const Alphabet& old, bool cuts_minterms) {
  const auto characters = has_ranges(old) ? character_symbols(refined) : std::vector<RangeSymbol>();
  SymbolParts parts(old.size());
  for (Symbol symbol = 0; symbol < old.size(); ++symbol) {
    const std::string& name = old.name(symbol);
    if (const auto range = range_named(name)) {
      append_symbols_within(*range, characters, parts[symbol]);
    } else if (!cuts_minterms || !is_minterm(name)) {
      parts[symbol] = {refined.find(name).value_or(0)};
    }
  }
  return parts;
}

void give_the_rest_to_identity(const Alphabet& refined, const Alphabet& old, SymbolParts& parts) {
  const auto identity = old.find(kIdentitySymbol);
  if (!identity) return;
  std::vector<bool> is_named(refined.size());
  for (const auto& own : parts) {
    for (const Symbol part : own) is_named[part] = true;
  }
  for (Symbol symbol = 0; symbol < refined.size(); ++symbol) {
    if (!is_named[symbol]) parts[*identity].push_back(symbol);
  }
}

// Tracks still hold if the other side adds no symbol, and has no tracks that say otherwise.
AlphabetData common_tracks(const Alphabet& first, const Alphabet& second) {
  const auto holds = [](const Alphabet& own, const Alphabet& other) {
    return !own.tracks().empty() && (other.tracks().empty() || other.tracks() == own.tracks()) &&
           std::ranges::all_of(other.names(),
                               [&](const auto& name) { return own.find(name).has_value(); });
  };
  for (const auto& [own, other] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    if (holds(*own, *other)) return {{}, own->data().tracks, nullptr, own->data().layout};
  }
  return {};
}

}  // namespace

Refinement refine(const Alphabet& first, const Alphabet& second) {
  AlphabetData data = common_tracks(first, second);
  const bool first_has_all = has_all_minterms_of(first, second);
  const bool cuts_minterms = !first_has_all && !has_all_minterms_of(second, first);
  Minterms cut = cuts_minterms ? refine_minterms(first, second) : Minterms();
  std::erase_if(cut.minterms, [](const Minterm& minterm) { return minterm.holders.empty(); });
  for (const Minterm& minterm : cut.minterms) data.names.push_back(minterm.name);
  data.minterms = cuts_minterms ? cut.sets : (first_has_all ? first : second).data().minterms;
  if (!data.minterms) data.minterms = second.data().minterms;

  const bool cuts_ranges = has_ranges(first) || has_ranges(second);
  std::vector<Range> ranges;
  for (const Alphabet* alphabet : {&first, &second}) {
    for (const std::string& name : alphabet->names()) {
      if (const auto range = cuts_ranges ? characters_named(name) : std::nullopt) {
        ranges.push_back(*range);
      } else if (!cuts_minterms || !is_minterm(name)) {
        data.names.push_back(name);
      }
    }
  }
  for (const Range range : cut_apart(ranges)) data.names.push_back(range_name(range));

  const Alphabet alphabet = make_alphabet(std::move(data));
  Refinement result{alphabet, parts_in(alphabet, first, cuts_minterms),
                    parts_in(alphabet, second, cuts_minterms)};
  for (const Minterm& minterm : cut.minterms) {
    for (const Symbol holder : minterm.holders) {
      (holder < first.size() ? result.of_first[holder] : result.of_second[holder - first.size()])
          .push_back(alphabet.find(minterm.name).value_or(0));
    }
  }
  give_the_rest_to_identity(alphabet, first, result.of_first);
  give_the_rest_to_identity(alphabet, second, result.of_second);
  return result;
}

bool has_overlapping_ranges(const Alphabet& alphabet) {
  if (!has_ranges(alphabet)) return false;
  const auto characters = character_symbols(alphabet);
  return std::ranges::adjacent_find(characters, [](const auto& left, const auto& right) {
           return left.range.last >= right.range.first;
         }) != characters.end();
}

Spelling::Spelling(const Alphabet& ranged) : parts(ranged.size()) {
  AlphabetData data = ranged.data();
  data.names.clear();
  reserve_more(data.names, counted_symbols(ranged));
  for (const std::string& name : ranged.names()) {
    const auto range = range_named(name);
    if (!range) {
      data.names.push_back(name);
      continue;
    }
    for (char32_t each = range->first; each <= range->last; each = character_after(each))
      data.names.push_back(to_utf8(each));
  }
  alphabet = make_alphabet(std::move(data));
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol)
    parts[ranged.symbol_for(alphabet.name(symbol)).value_or(0)].push_back(symbol);
}

}  // namespace powerset::detail
