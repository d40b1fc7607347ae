// Tabakov and Vardi's model: a fixed number of distinct random edges on each symbol.
#include <cmath>

#include "automata/nfa_draft.hpp"
#include "generators/families.hpp"
#include "generators/random.hpp"

namespace powerset::detail {

Nfa generate_tabakov_vardi(const Parameters& parameters, const SourceOptions& options) {
  const auto states = parameters.integer("states", 150, 1, kMostGeneratedStates);
  const auto symbols = parameters.integer("symbols", 2, 1, kMostGeneratedSymbols);
  const auto size = static_cast<double>(states);
  const double edges = std::max(1.0, std::round(parameters.real("r", 1.25, 0, size) * size));
  const auto finals =
      static_cast<std::uint64_t>(std::round(parameters.real("f", 0.5, 0, 1) * size));
  require_room(2 * size, edges * static_cast<double>(symbols), options, 28);

  Random random(parameters.seed());
  NfaDraft draft;
  draft.states = static_cast<State>(states);
  draft.initial = {0};
  for (const auto state : random.sample(finals, states))
    draft.finals.push_back(static_cast<State>(state));
  for (Symbol symbol = 0; symbol < symbols; ++symbol) {
    draft.symbols.number(std::to_string(symbol));
    // An edge is source * states + target. The first leaves the initial state.
    const std::uint64_t first = random.below(states);
    draft.transitions.push_back({0, symbol, static_cast<State>(first)});
    for (auto edge : random.sample(static_cast<std::uint64_t>(edges) - 1, states * states - 1)) {
      edge += edge >= first ? 1 : 0;
      draft.transitions.push_back(
          {static_cast<State>(edge / states), symbol, static_cast<State>(edge % states)});
    }
  }
  return std::move(draft).build();
}

}  // namespace powerset::detail
