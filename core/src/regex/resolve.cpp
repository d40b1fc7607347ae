#include "regex/resolve.hpp"

#include <fmt/format.h>

#include <numeric>

#include "language/utf8.hpp"
#include "regex/assertions.hpp"
#include "system/governed.hpp"

namespace powerset::detail {
namespace {

void check_edge_count(const ResolvedPattern& pattern, NodeId root) {
  const SyntaxTree& tree = pattern.tree;
  Vector<std::uint64_t> edges(tree.size());
  for (NodeId node = 0; node < tree.size(); ++node) {
    if (tree[node].kind == NodeKind::kSymbols)
      edges[node] = pattern.symbols_of_set[tree[node].first].size();
    for (const NodeId child : tree.children(node)) edges[node] += edges[child];
  }
  if (edges[root] > kMostPatternEdges) {
    throw LimitError(fmt::format("the pattern's NFA would have {} edges, above the limit of {}",
                                 edges[root], kMostPatternEdges));
  }
}

icu::UnicodeSet set_of(Range range) {
  return {static_cast<UChar32>(range.first), static_cast<UChar32>(range.last)};
}

}  // namespace

std::vector<Range> ranges_of(const icu::UnicodeSet& characters) {
  std::vector<Range> ranges;
  for (int index = 0; index < characters.getRangeCount(); ++index) {
    Range range{static_cast<char32_t>(characters.getRangeStart(index)),
                static_cast<char32_t>(characters.getRangeEnd(index))};
    if (range.first >= kFirstSurrogate)
      range.first = std::max<char32_t>(range.first, kLastSurrogate + 1);
    if (range.last <= kLastSurrogate)
      range.last = std::min<char32_t>(range.last, kFirstSurrogate - 1);
    if (range.first <= range.last) ranges.push_back(range);
  }
  return ranges;
}

ResolvedPattern resolve(const SyntaxTree& tree, NodeId root, Universe universe) {
  icu::UnicodeSet characters;
  std::vector<std::string> long_names;
  std::vector<Range> strays;
  for (const SymbolSet& set : tree.sets()) {
    characters.addAll(set.named);
    if (universe.takes_in_named) characters.addAll(set.excluded);
    if (!set.long_name.empty()) long_names.push_back(set.long_name);
    if (set.stray_bytes) strays.push_back(*set.stray_bytes);
  }
  if (universe.listed.isEmpty() == 0) universe.listed.addAll(characters);
  characters.addAll(universe.characters);
  if (universe.takes_in_named) universe.characters = characters;

  std::vector<Range> all = ranges_of(characters);
  const auto keep_whole = [&](const icu::UnicodeSet& members) {
    std::vector<Range> ranges = ranges_of(members);
    all.insert(all.end(), ranges.begin(), ranges.end());
    return ranges;
  };
  std::vector<std::vector<Range>> ranges_of_set;
  for (const SymbolSet& set : tree.sets()) {
    ranges_of_set.push_back(
        keep_whole(icu::UnicodeSet(set.within).retainAll(universe.characters).addAll(set.named)));
  }
  if (tree.has(NodeKind::kAssertion)) {
    for (const Range range : ranges_for_assertions())
      keep_whole(set_of(range).retainAll(characters));
  }
  std::vector<std::string> names = long_names;
  for (const Range range : cut_apart(all)) names.push_back(range_name(range));
  strays = cut_apart(strays);
  for (const Range bytes : strays) names.push_back(stray_name(bytes));

  ResolvedPattern pattern{tree,
                          make_alphabet({.names = std::move(names),
                                         .reads = universe.reads,
                                         .listed = joined_ranges(ranges_of(universe.listed))}),
                          {},
                          {}};
  const auto parts = character_symbols(pattern.alphabet);
  const auto symbol_of = [&](const std::string& name) {
    return pattern.alphabet.find(name).value_or(0);
  };
  std::uint64_t total = 0;
  for (const SymbolSet& set : tree.sets()) {
    std::vector<Symbol> symbols;
    for (const Range range : ranges_of_set[pattern.symbols_of_set.size()])
      append_symbols_within(range, parts, symbols);
    if (!set.long_name.empty()) symbols.push_back(symbol_of(set.long_name));
    if (set.any_long_name && universe.takes_in_named)
      std::ranges::transform(long_names, std::back_inserter(symbols), symbol_of);
    for (const Range bytes : strays) {
      if (set.stray_bytes && set.stray_bytes->first <= bytes.first &&
          bytes.last <= set.stray_bytes->last)
        symbols.push_back(symbol_of(stray_name(bytes)));
    }
    if (set.is_everything) {
      symbols.resize(pattern.alphabet.size());
      std::iota(symbols.begin(), symbols.end(), 0);
    }
    total += symbols.size();
    if (total > kMostPatternNodes) {
      throw LimitError(fmt::format("the pattern's classes pass the limit of {} ranges in all",
                                   kMostPatternNodes));
    }
    pattern.symbols_of_set.push_back(std::move(symbols));
  }
  check_edge_count(pattern, root);
  return pattern;
}

}  // namespace powerset::detail
