#include "language/unlisted.hpp"

#include <algorithm>

#include "automata/graph.hpp"
#include "bisimulation/quotient.hpp"
#include "symbols/alphabet.hpp"
#include "symbols/refinement.hpp"

namespace powerset::detail {

bool needs_unlisted_characters(const Alphabet& alphabet, const SharedOpenForm& open) {
  if (!open || !open->nfa || alphabet.find(kIdentitySymbol)) return false;
  const Nfa& widest = open->any_nfa();
  const Refinement common = refine(widest.alphabet(), alphabet);
  std::vector<bool> is_unlisted(common.alphabet.size());
  for (const auto [range, part] : character_symbols(common.alphabet))
    is_unlisted[part] = !alphabet.symbol_for(common.alphabet.name(part));
  std::vector<bool> has_unlisted;
  has_unlisted.reserve(common.of_first.size());
  for (const auto& parts : common.of_first)
    has_unlisted.push_back(
        std::ranges::any_of(parts, [&](Symbol part) { return is_unlisted[part]; }));

  const Graph& graph = widest.graph();
  const StateMap useful = useful_states(graph);
  for (State state = 0; state < graph.size(); ++state) {
    const auto needs_one = [&](Edge edge) {
      return has_unlisted[edge.symbol] && useful.image[edge.target] != kNoState;
    };
    if (useful.image[state] != kNoState && std::ranges::any_of(graph.symbol_row(state), needs_one))
      return true;
  }
  return false;
}

}  // namespace powerset::detail
