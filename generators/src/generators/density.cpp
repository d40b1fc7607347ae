// Each (state, symbol, state) edge is present with probability p. The generator draws the gaps
// between edges, so its time grows with the edges that it makes.
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "system/shared.hpp"
#include "system/sharing.hpp"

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

  // Turns the bits of uniform draws from (0, 1] into gaps. Many at once, since each step of one
  // draw waits for the step before.
  void make_gaps(std::span<Word> draws) const {
    constexpr std::size_t kAtOnce = 8;
    for (; !draws.empty(); draws = draws.subspan(std::min(kAtOnce, draws.size()))) {
      std::array<Word, kAtOnce> thresholds{};
      std::array<Word, kAtOnce> survivals{};
      std::array<Word, kAtOnce> gaps{};
      survivals.fill(std::bit_cast<Word>(1.0));
      std::copy_n(draws.begin(), std::min(kAtOnce, draws.size()), thresholds.begin());
      for (std::size_t bit = powers_.size(); bit-- > 0;) {
        for (std::size_t lane = 0; lane < kAtOnce; ++lane) {
          // Positive numbers compare as their bits do, and so need no branch.
          const auto further =
              std::bit_cast<Word>(std::bit_cast<double>(survivals[lane]) * powers_[bit]);
          const Word taken = (thresholds[lane] - further - 1) >> 63;
          survivals[lane] ^= (survivals[lane] ^ further) & -taken;
          gaps[lane] = 2 * gaps[lane] + taken;
        }
      }
      std::copy_n(gaps.begin(), std::min(kAtOnce, draws.size()), draws.begin());
    }
  }

 private:
  std::vector<double> powers_;  // (1 - p) to the powers of two
};

// The cells are all (state, symbol, target), in order. One thread draws, and all turn the draws
// into gaps, and the gaps into edges.
class EdgeDrawer {
 public:
  EdgeDrawer(Graph& graph, std::uint64_t states, double p, Random& random)
      : graph_(graph),
        states_(states),
        row_cells_(states * graph.symbols),
        p_(p),
        gaps_(p),
        random_(random),
        team_(threads_for(static_cast<std::uint64_t>(expected_edges()) / (8 * kPiece))) {}

  void draw_all() {
    graph_.offsets.resize(states_ + 1);
    graph_.edges.expect(static_cast<std::size_t>(1.01 * expected_edges()));
    while (p_ > 0 && next_cell_ < all_cells()) draw_some();
    // A row's offset has been set only if it has an edge.
    graph_.offsets[states_] = static_cast<std::uint32_t>(graph_.edges.size());
    for (std::size_t state = states_; state-- > 0;) {
      std::uint32_t& offset = graph_.offsets[state];
      offset = offset == 0 ? graph_.offsets[state + 1] : offset - 1;
    }
  }

 private:
  using Cell = __uint128_t;
  static constexpr std::size_t kPiece = 1 << 12;

  [[nodiscard]] Cell all_cells() const { return Cell{row_cells_} * states_; }
  [[nodiscard]] double expected_edges() const {
    return p_ * static_cast<double>(all_cells() - next_cell_);
  }

  void draw_some() {
    const std::size_t count =
        static_cast<std::size_t>(std::min(expected_edges() + 16, 32.0 * kPiece * team_.size()));
    draws_.resize(count);
    for (Word& draw : draws_) draw = std::bit_cast<Word>(random_.fraction());
    std::vector<Cell> starts(1 + (count + kPiece - 1) / kPiece);
    team_.run_pieces(count, kPiece, [&](std::size_t begin, std::size_t end) {
      const auto own = std::span(draws_).subspan(begin, end - begin);
      gaps_.make_gaps(own);
      starts[1 + begin / kPiece] = std::accumulate(own.begin(), own.end(), Cell{own.size()});
    });
    starts[0] = next_cell_;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    next_cell_ = starts.back();

    const std::size_t first = graph_.edges.size();
    graph_.edges.extend(count);
    fault_in(team_, graph_.edges);
    Shared<std::size_t> kept = 0;
    team_.run_pieces(count, kPiece, [&](std::size_t begin, std::size_t end) {
      kept += place(std::span(draws_).subspan(begin, end - begin), starts[begin / kPiece],
                    first + begin);
    });
    graph_.edges.resize(first + kept);
    require_room_for_nfa(states_, graph_.edges.size());
  }

  // The gaps count from the cell `start`. Returns how many of their edges lie before the last cell.
  std::size_t place(std::span<const Word> gaps, Cell start, std::size_t first_edge) {
    if (start >= all_cells()) return 0;
    auto state = static_cast<std::uint64_t>(start / row_cells_);
    auto cell = static_cast<std::uint64_t>(start % row_cells_);
    for (std::size_t index = 0; index < gaps.size(); ++index, ++cell) {
      const bool starts_row = cell == 0 || cell + gaps[index] >= row_cells_;
      cell += gaps[index];
      if (starts_row) {
        state += cell / row_cells_;
        cell %= row_cells_;
        if (state >= states_) return index;
        graph_.offsets[state] = static_cast<std::uint32_t>(first_edge + index + 1);
      }
      graph_.edges[first_edge + index] = {static_cast<Symbol>(cell / states_),
                                          static_cast<State>(cell % states_)};
    }
    return gaps.size();
  }

  Graph& graph_;
  std::uint64_t states_;
  std::uint64_t row_cells_;
  double p_;
  GapDistribution gaps_;
  Random& random_;
  Cell next_cell_ = 0;
  Team team_;
  Buffer<Word> draws_;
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
  Graph graph(static_cast<Symbol>(symbols));
  for (State state = 0; state < initial; ++state) graph.initial.push_back(state);
  EdgeDrawer(graph, states, p, random).draw_all();
  graph.finals.resize(words_for(states));
  for (const std::uint64_t state : final_states)
    set_bit(graph.finals.data(), static_cast<State>(state));
  return make_nfa(numbered_alphabet(symbols), std::move(graph));
}

}  // namespace powerset::detail
