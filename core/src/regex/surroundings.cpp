#include "regex/surroundings.hpp"

#include <array>
#include <initializer_list>

#include "regex/atoms.hpp"

namespace powerset::detail {
namespace {

constexpr Range kHighBytes{0x80, 0xFF};

NodeId add_stray(SyntaxTree& tree, Range bytes) {
  SymbolSet set;
  set.stray_bytes = bytes;
  return tree.add_symbols(std::move(set));
}

// A byte is stray unless a character begins with it.
NodeId add_truly_stray(SyntaxTree& tree) {
  constexpr Range kTrail{0x80, 0xBF};
  std::vector<NodeId> characters;
  const auto add_form = [&](std::initializer_list<Range> bytes) {
    std::vector<NodeId> parts;
    for (const Range byte : bytes) parts.push_back(add_stray(tree, byte));
    characters.push_back(tree.add(NodeKind::kConcat, parts));
  };
  add_form({{0xC2, 0xDF}, kTrail});
  add_form({{0xE0, 0xE0}, {0xA0, 0xBF}, kTrail});
  add_form({{0xE1, 0xEC}, kTrail, kTrail});
  add_form({{0xED, 0xED}, {0x80, 0x9F}, kTrail});
  add_form({{0xEE, 0xEF}, kTrail, kTrail});
  add_form({{0xF0, 0xF0}, {0x90, 0xBF}, kTrail, kTrail});
  add_form({{0xF1, 0xF3}, kTrail, kTrail, kTrail});
  add_form({{0xF4, 0xF4}, {0x80, 0x8F}, kTrail, kTrail});
  const NodeId no_character =
      tree.add_look_around({.is_negated = true}, tree.add(NodeKind::kUnion, characters));
  return tree.add(NodeKind::kConcat, std::array{no_character, add_stray(tree, kHighBytes)});
}

NodeId add_one_step(SyntaxTree& tree, const PatternOptions& options) {
  if (!options.utf8 || options.alphabet) return tree.add_symbols(any_symbol());
  if (tree.has(NodeKind::kAssertion) || tree.has(NodeKind::kLookAround) ||
      tree.has(NodeKind::kNegatedLookAround))
    return tree.add(NodeKind::kUnion,
                    std::array{tree.add_symbols(any_symbol()), add_truly_stray(tree)});
  // Nothing looks at the surroundings, so they need not be cut into characters.
  SymbolSet any_byte;
  any_byte.within.add(0, 0x7F);
  any_byte.stray_bytes = kHighBytes;
  return tree.add_symbols(std::move(any_byte));
}

}  // namespace

NodeId add_surroundings(SyntaxTree& tree, const PatternOptions& options) {
  return tree.add(NodeKind::kStar, add_one_step(tree, options));
}

}  // namespace powerset::detail
