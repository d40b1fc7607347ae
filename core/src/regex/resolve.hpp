// Settles a pattern's alphabet: the fewest ranges of characters that none of its classes cuts.
#pragma once

#include <map>
#include <vector>

#include "regex/syntax_tree.hpp"
#include "symbols/alphabet.hpp"

namespace powerset::detail {

// What dots and negated classes range over.
struct Universe {
  icu::UnicodeSet characters;
  bool takes_in_named = false;  // and whatever the pattern names, long names too
  Reads reads = Reads::kCharacters;
  // The characters that are shown one by one. Unless there are none, the named ones join them.
  icu::UnicodeSet listed{};
};

struct ResolvedPattern {
  const SyntaxTree& tree;
  Alphabet alphabet;
  std::vector<std::vector<Symbol>> symbols_of_set;
  std::map<NodeId, Nfa> automata;  // of the intersections, complements and look-arounds
};

// Throws LimitError at once where the NFA of `root` would be refused after gigabytes.
ResolvedPattern resolve(const SyntaxTree& tree, NodeId root, Universe universe);

// Without surrogates.
std::vector<Range> ranges_of(const icu::UnicodeSet& characters);

}  // namespace powerset::detail
