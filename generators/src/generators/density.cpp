// Each (state, symbol, state) edge is present with probability p. The generator draws the gaps
// between edges, so its time grows with the edges that it makes.
#include "generators/families.hpp"
#include "generators/random.hpp"

namespace powerset::detail {
namespace {

// The geometric distribution by inversion. Its logarithm is taken bit by bit with multiplications
// alone, which IEEE 754 rounds alike everywhere.
class GapDistribution {
 public:
  explicit GapDistribution(double p) {
    constexpr std::size_t kMostBits = 62;
    for (double power = 1 - p; power >= 0x1p-53 && powers_.size() < kMostBits; power *= power)
      powers_.push_back(power);
  }

  std::uint64_t draw(Random& random) const {
    const double threshold = random.fraction();
    double survival = 1;
    std::uint64_t gap = 0;
    for (std::size_t bit = powers_.size(); bit-- > 0;) {
      const double further = survival * powers_[bit];
      const bool taken = further >= threshold;
      survival = taken ? further : survival;
      gap = 2 * gap + (taken ? 1 : 0);
    }
    return gap;
  }

 private:
  std::vector<double> powers_;  // (1 - p) to the powers of two
};

}  // namespace

Nfa generate_density(const Parameters& parameters, const SourceOptions& options) {
  const auto states = parameters.integer("states", 600, 1, kMostGeneratedStates);
  const auto symbols = parameters.integer("symbols", 20, 1, kMostGeneratedSymbols);
  const double p = parameters.real("p", 0.4, 0, 1);
  const auto initial = parameters.integer("initial", 1, 0, states);
  const auto finals = parameters.integer("final", 10, 0, states);
  const std::uint64_t cells_per_state = states * symbols;
  require_room(static_cast<double>(states),
               p * static_cast<double>(cells_per_state) * static_cast<double>(states), options);

  Random random(parameters.seed());
  const auto final_states = random.sample(finals, states);
  const GapDistribution gaps(p);
  Graph graph(static_cast<Symbol>(symbols));
  for (State state = 0; state < initial; ++state) graph.initial.push_back(state);
  for (std::uint64_t cell = gaps.draw(random); graph.size() < states;) {
    for (; p > 0 && cell < cells_per_state; cell += 1 + gaps.draw(random)) {
      graph.edges.push_back(
          {static_cast<Symbol>(cell / states), static_cast<State>(cell % states)});
    }
    cell -= cells_per_state;
    graph.close_row(std::ranges::binary_search(final_states, graph.size()));
  }
  return make_nfa(numbered_alphabet(symbols), std::move(graph));
}

}  // namespace powerset::detail
