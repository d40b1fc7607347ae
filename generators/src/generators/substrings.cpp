// A chain that spells a text, in which every state is initial and final. Its DFA is the text's
// suffix automaton, which has fewer than twice as many states.
#include "generators/families.hpp"
#include "generators/random.hpp"

namespace powerset::detail {
namespace {

// Each prefix whose length is a Fibonacci number is followed by the prefix of the number before.
Symbol next_fibonacci_letter(const Buffer<Edge>& chain, std::array<std::size_t, 2>& lengths) {
  if (chain.size() < 2) return chain.size();
  if (chain.size() == lengths[0] + lengths[1]) lengths = {lengths[1], chain.size()};
  return chain[chain.size() - lengths[1]].symbol;
}

}  // namespace

Nfa generate_substrings(const Parameters& parameters, const SourceOptions& options) {
  const auto length = parameters.integer("length", 1000, 1, kMostGeneratedStates);
  const bool is_fibonacci = parameters.integer("fibonacci", 0, 0, 1) != 0;
  if (is_fibonacci && (parameters.text("symbols") || parameters.text("seed")))
    parameters.fail("the Fibonacci word takes neither symbols nor seed");
  const auto symbols =
      is_fibonacci ? 2 : parameters.integer("symbols", 4, 1, kMostGeneratedSymbols);
  require_room(static_cast<double>(2 * length), static_cast<double>(length), options);
  Random random(parameters.seed());
  std::array<std::size_t, 2> lengths{1, 2};
  Graph graph(static_cast<Symbol>(symbols));
  for (State state = 0; state <= length; ++state) {
    graph.initial.push_back(state);
    if (state < length) {
      graph.edges.push_back({is_fibonacci ? next_fibonacci_letter(graph.edges, lengths)
                                          : static_cast<Symbol>(random.below(symbols)),
                             state + 1});
    }
    graph.close_row(true);
  }
  return make_nfa(numbered_alphabet(symbols), std::move(graph));
}

}  // namespace powerset::detail
