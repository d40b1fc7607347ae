#include "language/operands.hpp"

#include "language/alignment.hpp"

namespace powerset::detail {
namespace {

bool has_identity(const Nfa& nfa) {
  return ranged(nfa).alphabet().find(kIdentitySymbol).has_value();
}

bool shows_ranges(const Nfa& nfa) { return !nfa.data().spelled && has_ranges(nfa.alphabet()); }

Operands refined(const Nfa& first, const Nfa& second) {
  const Alphabet& alphabet = first.alphabet();
  if (alphabet.names() == second.alphabet().names() &&
      alphabet.tracks() == second.alphabet().tracks())
    return {first, second};
  const Refinement common = refine(alphabet, second.alphabet());
  return {on_parts(first, common.alphabet, common.of_first),
          on_parts(second, common.alphabet, common.of_second)};
}

// Leaves out the symbols whose names fail the test, and their edges.
template <class Keeps>
Nfa with_only(const Nfa& nfa, Keeps keeps) {
  AlphabetData data = nfa.alphabet().data();
  SymbolParts parts(data.names.size());
  data.names.clear();
  for (Symbol symbol = 0; symbol < parts.size(); ++symbol) {
    if (!keeps(nfa.alphabet().name(symbol))) continue;
    parts[symbol] = {static_cast<Symbol>(data.names.size())};
    data.names.push_back(nfa.alphabet().name(symbol));
  }
  return on_parts(nfa, make_alphabet(std::move(data)), parts);
}

}  // namespace

Nfa facing(const Nfa& nfa, const Alphabet& other) {
  const SharedOpenForm& open = open_form(nfa);
  if (!open) return ranged(nfa);
  const Alphabet& own = ranged(nfa).alphabet();
  Alphabet wanted = refine(own, other).alphabet;
  if (counted_symbols(wanted) == counted_symbols(own)) return ranged(nfa);
  if (other.find(kIdentitySymbol)) {
    // One identity symbol cannot stand for characters that the pattern tells apart.
    std::vector<std::string> names;
    names.reserve(open->distinguished.size());
    for (const Range range : open->distinguished) names.push_back(range_name(range));
    wanted = refine(wanted, Alphabet(std::move(names))).alphabet;
  }
  const Refinement common = refine(widest_form(nfa).alphabet(), wanted);
  return with_only(on_parts(widest_form(nfa), common.alphabet, common.of_first),
                   [&](const std::string& name) { return wanted.symbol_for(name).has_value(); });
}

Operands combinable(const Nfa& first, const Nfa& second) {
  Operands operands =
      refined(facing(first, ranged(second).alphabet()), facing(second, ranged(first).alphabet()));
  operands.shows_ranges = shows_ranges(first) || shows_ranges(second);
  return operands;
}

Nfa combined(Combination combination, const Nfa& first, const Nfa& second, const Options& options) {
  const BinaryOperation operation = [combination](const Nfa& left, const Nfa& right,
                                                  const Options& own) {
    Governor governor(own);
    const Operands both = combinable(left, right);
    const Nfa result = combination(both.first, both.second, governor);
    return both.shows_ranges ? result : spelled_out(result);
  };
  const Governor governor(options);
  const auto [left, right] = aligned(first, second);
  const Nfa result = operation(left, right, options);
  return with_open_form(result, open_form_after(operation, left, right, options));
}

Operands comparable(const Nfa& first, const Nfa& second) {
  const auto is_open = [](const Nfa& nfa) {
    return open_form(nfa) != nullptr || has_identity(nfa);
  };
  if (!is_open(first) || !is_open(second)) return combinable(first, second);
  Operands wide = refined(widest_form(first), widest_form(second));
  std::uint64_t characters = 0;
  for (const auto [range, symbol] : character_symbols(wide.first.alphabet()))
    characters += range.size();
  if (characters < kAllCharacters.size()) return wide;
  // No character is left for the identity symbol to stand for.
  const auto keeps = [](const std::string& name) { return name != kIdentitySymbol; };
  return {with_only(wide.first, keeps), with_only(wide.second, keeps)};
}

}  // namespace powerset::detail
