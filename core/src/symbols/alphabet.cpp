#include "symbols/alphabet.hpp"

#include <algorithm>

#include "powerset/errors.hpp"
#include "symbols/tracks.hpp"
#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace {

bool name_precedes(std::string_view left, std::string_view right) {
  return left.size() != right.size() ? left.size() < right.size() : left < right;
}

// A range stands where its first character would. So a search meets states in the same order as it
// would with a symbol for each character.
std::string place_of(std::string_view name) {
  const auto range = detail::range_named(name);
  return range ? detail::to_utf8(range->first) : std::string(name);
}

void sort_names(std::vector<std::string>& names) {
  if (std::ranges::none_of(
          names, [](const auto& name) { return detail::range_named(name).has_value(); })) {
    if (!std::ranges::is_sorted(names, name_precedes)) std::ranges::sort(names, name_precedes);
    return;
  }
  std::vector<std::pair<std::string, std::string>> placed;
  placed.reserve(names.size());
  for (std::string& name : names) {
    std::string place = place_of(name);
    placed.emplace_back(std::move(place), std::move(name));
  }
  std::ranges::sort(placed, [](const auto& left, const auto& right) {
    return left.first != right.first ? name_precedes(left.first, right.first)
                                     : name_precedes(left.second, right.second);
  });
  for (std::size_t index = 0; index < names.size(); ++index)
    names[index] = std::move(placed[index].second);
}

}  // namespace

std::optional<Symbol> detail::symbol_named(const Alphabet& alphabet, std::string_view name) {
  const auto& names = alphabet.names();
  auto found = names.end();
  if (alphabet.data().letters) {
    found = std::ranges::find(names, name);
  } else if (!has_ranges(alphabet)) {
    found = std::ranges::lower_bound(names, name, name_precedes);
  } else {
    const std::string place = place_of(name);
    found = std::ranges::lower_bound(names, place, name_precedes, place_of);
    while (found != names.end() && *found != name && place_of(*found) == place) ++found;
  }
  if (found == names.end() || *found != name) return std::nullopt;
  return static_cast<Symbol>(found - names.begin());
}

Alphabet detail::make_alphabet(AlphabetData data) {
  std::vector<std::string>& names = data.names;
  if (!data.letters) {
    sort_names(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
  }
  if (!names.empty() && names.front().empty()) throw InputError("a symbol needs a name");
  data.ranges.clear();
  data.has_long_names = data.letters != nullptr;
  data.last_character = 0;
  for (Symbol symbol = 0; symbol < names.size(); ++symbol) {
    const auto range = characters_named(names[symbol]);
    if (range && range->first != range->last) data.ranges.push_back({*range, symbol});
    if (range) data.last_character = std::max(data.last_character, range->last);
    data.has_long_names = data.has_long_names || (!range && names[symbol] != kIdentitySymbol);
  }
  if (data.last_character > kLatin1.last) data.reads = Reads::kCharacters;
  if (data.reads == Reads::kBytes) data.listed = {kLatin1};
  return {std::make_shared<const AlphabetData>(std::move(data)), Alphabet::FromData()};
}

std::vector<std::string> detail::numbered_names(std::uint64_t symbols) {
  std::vector<std::string> names;
  reserve_more(names, symbols);
  for (std::uint64_t symbol = 0; symbol < symbols; ++symbol)
    names.push_back(std::to_string(symbol));
  return names;
}

bool detail::has_every_character(const Alphabet& alphabet) {
  if (alphabet.data().last_character != kLastCharacter) return false;
  std::uint64_t characters = 0;
  for (const auto [range, symbol] : character_symbols(alphabet)) characters += range.size();
  return characters == kAllCharacters.size();
}

std::vector<detail::RangeSymbol> detail::character_symbols(const Alphabet& alphabet) {
  std::vector<RangeSymbol> symbols;
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol) {
    if (const auto range = characters_named(alphabet.name(symbol)))
      symbols.push_back({*range, symbol});
  }
  return symbols;
}

void detail::append_symbols_within(Range range, const std::vector<RangeSymbol>& characters,
                                   std::vector<Symbol>& symbols) {
  for (auto each = std::ranges::lower_bound(characters, range.first, {},
                                            [](const auto& symbol) { return symbol.range.first; });
       each != characters.end() && each->range.last <= range.last; ++each)
    symbols.push_back(each->symbol);
}

std::vector<std::uint32_t> detail::symbol_sizes(const Alphabet& alphabet) {
  std::vector<std::uint32_t> sizes(alphabet.size(), 1);
  for (const auto [range, symbol] : alphabet.data().ranges) sizes[symbol] = range.size();
  return sizes;
}

std::uint64_t detail::counted_symbols(const Alphabet& alphabet) {
  std::uint64_t count = alphabet.size();
  for (const auto [range, symbol] : alphabet.data().ranges) count += range.size() - 1;
  return count;
}

Alphabet::Alphabet() : Alphabet(std::vector<std::string>{}) {}
Alphabet::Alphabet(std::vector<std::string> names) : Alphabet(std::move(names), "") {}
Alphabet::Alphabet(std::vector<std::string> names, std::string tracks)
    : Alphabet(detail::make_alphabet({std::move(names), std::move(tracks)})) {}

std::string_view Alphabet::tracks() const { return data_->tracks; }
std::vector<std::string> Alphabet::track_names() const {
  std::vector<std::string> names;
  if (data_->layout && data_->layout->are_named())
    std::ranges::transform(*data_->layout, std::back_inserter(names), &detail::Track::name);
  return names;
}
Symbol Alphabet::size() const { return static_cast<Symbol>(data_->names.size()); }
const std::string& Alphabet::name(Symbol symbol) const { return data_->names.at(symbol); }
const std::vector<std::string>& Alphabet::names() const { return data_->names; }

Reads Alphabet::reads() const { return data_->reads; }

std::optional<Symbol> Alphabet::find(std::string_view name) const {
  const auto& ranges = data_->ranges;
  if (const auto wanted = ranges.empty() ? std::nullopt : detail::characters_named(name)) {
    const auto after = std::ranges::upper_bound(ranges, wanted->first, {},
                                                [](const auto& each) { return each.range.first; });
    if (after != ranges.begin() && std::prev(after)->range.last >= wanted->last)
      return std::prev(after)->symbol;
  }
  return detail::symbol_named(*this, name);
}

std::optional<Symbol> Alphabet::symbol_for(std::string_view name) const {
  if (const auto own = find(name)) return own;
  if (const auto identity = find(kIdentitySymbol)) return identity;
  if (detail::characters_named(name)) return std::nullopt;
  return find(detail::to_utf8(detail::kLastCharacter));
}

}  // namespace powerset
