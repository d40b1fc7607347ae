#include "language/track_product.hpp"

#include "determinize/job.hpp"
#include "language/alignment.hpp"
#include "language/numeration.hpp"
#include "language/pair_graph.hpp"
#include "language/shapes.hpp"

namespace powerset::detail {
namespace {

// An operand whose symbols are sorted by their digits on the shared tracks, and so are its rows.
struct Factor {
  struct Code {
    auto operator<=>(const Code&) const = default;

    std::uint32_t shared;
    std::uint32_t own;
    Symbol symbol;  // in the operand
  };

  Factor(const Nfa& given, const TupleCodes& all, const Places& places, const Places& of_other)
      : nfa(without_epsilon(with_one_start(given))) {
    const std::vector<bool> is_own = tracks_beside(of_other, all.tracks().size());
    all_own = all.codes_on(is_own);
    const TuplesOf tuples(nfa.alphabet());
    for (Symbol symbol = 0; symbol < nfa.alphabet().size(); ++symbol) {
      Code& code = codes.emplace_back(Code{0, 0, symbol});
      for (std::size_t track = 0; track < places.size(); ++track)
        (is_own[places[track]] ? code.own : code.shared) +=
            all.code_of(places[track], tuples[symbol][track]).value_or(0);
    }
    if (std::ranges::is_sorted(codes)) return;
    std::ranges::sort(codes);
    SymbolParts ranks(codes.size());
    for (Symbol rank = 0; rank < codes.size(); ++rank) ranks[codes[rank].symbol] = {rank};
    nfa = on_parts(nfa, nfa.alphabet(), ranks);
  }

  [[nodiscard]] double fill() const {
    return static_cast<double>(nfa.graph().edges.size()) / nfa.num_states() /
           static_cast<double>(codes.size());
  }
  // Takes the first edges off the row, as far as they have these digits on the shared tracks.
  std::span<const Edge> take(std::span<const Edge>& row, std::uint32_t shared) const {
    std::size_t count = 0;
    while (count < row.size() && codes[row[count].symbol].shared == shared) ++count;
    return std::exchange(row, row.subspan(count)).first(count);
  }
  [[nodiscard]] std::uint32_t first_shared(std::span<const Edge> row) const {
    return row.empty() ? UINT32_MAX : codes[row[0].symbol].shared;
  }

  Nfa nfa;
  std::vector<Code> codes;
  std::vector<std::uint32_t> all_own;  // the codes on the tracks that only it has
};

// The arcs of a pair. In a union, one of its states may be kNoState, for a side that is stuck.
class TrackJoiner {
 public:
  TrackJoiner(const Factor& first, const Factor& second, const TupleCodes& all, bool unites)
      : first_(first), second_(second), all_(all), unites_(unites) {}

  bool operator()(StatePair pair, Buffer<PairArc>& arcs) const {
    const Graph& left = first_.nfa.graph();
    const Graph& right = second_.nfa.graph();
    join(pair.one == kNoState ? Row() : left.row(pair.one),
         pair.other == kNoState ? Row() : right.row(pair.other), arcs);
    const bool by_one = pair.one != kNoState && left.is_final(pair.one);
    const bool by_other = pair.other != kNoState && right.is_final(pair.other);
    return unites_ ? by_one || by_other : by_one && by_other;
  }

 private:
  using Row = std::span<const Edge>;

  void join(Row left, Row right, Buffer<PairArc>& arcs) const {
    while (unites_ ? !left.empty() || !right.empty() : !left.empty() && !right.empty()) {
      const std::uint32_t shared = std::min(first_.first_shared(left), second_.first_shared(right));
      const Row ones = first_.take(left, shared);
      const Row others = second_.take(right, shared);
      const auto add = [&](std::uint32_t own, State one, State other) {
        arcs.push_back({all_.symbol_of(shared + own), StatePair{one, other}.key()});
      };
      for (const Edge one : ones) {
        const std::uint32_t own = first_.codes[one.symbol].own;
        for (const Edge other : others)
          add(own + second_.codes[other.symbol].own, one.target, other.target);
        for_each_missing(second_, others,
                         [&](std::uint32_t rest) { add(own + rest, one.target, kNoState); });
      }
      for (const Edge other : others) {
        const std::uint32_t own = second_.codes[other.symbol].own;
        for_each_missing(first_, ones,
                         [&](std::uint32_t rest) { add(own + rest, kNoState, other.target); });
      }
    }
    if (!std::ranges::is_sorted(arcs)) governed_sort(arcs.begin(), arcs.end());
  }

  // In a union, the codes on the factor's own tracks that none of these edges has.
  template <class Visit>
  void for_each_missing(const Factor& factor, Row edges, Visit visit) const {
    if (!unites_ || edges.size() == factor.all_own.size()) return;
    for (const std::uint32_t own : factor.all_own) {
      if (!edges.empty() && factor.codes[edges[0].symbol].own == own) {
        edges = edges.subspan(1);
      } else {
        visit(own);
      }
    }
  }

  const Factor& first_;
  const Factor& second_;
  const TupleCodes& all_;
  bool unites_;
};

Nfa product_on_tracks(const Nfa& first, const Nfa& second, const Alignment& alignment, bool unites,
                      const Options& options) {
  // Sparse rows take twice the memory for an arc.
  constexpr double kLeastDenseFill = 0.4;
  const TupleCodes codes(alignment.tracks);
  const Factor left(first, codes, alignment.of_first, alignment.of_second);
  const Factor right(second, codes, alignment.of_second, alignment.of_first);
  const double fill = unites ? std::max(left.fill(), right.fill()) : left.fill() * right.fill();
  PairSpace space{.add_arcs = TrackJoiner(left, right, codes, unites),
                  .is_dense = fill >= kLeastDenseFill && is_deterministic(left.nfa) &&
                              is_deterministic(right.nfa)};
  space.starts.push_back(
      StatePair{left.nfa.initial_states()[0], right.nfa.initial_states()[0]}.key());
  return make_nfa(codes.alphabet(), pair_graph(codes.alphabet(), space, options));
}

}  // namespace

Nfa intersection_on_tracks(const Nfa& first, const Nfa& second, const Options& options) {
  return product_on_tracks(first, second, {first.alphabet(), second.alphabet()}, false, options);
}

Nfa union_on_tracks(const Nfa& first, const Nfa& second, const Options& options) {
  const Alignment alignment(first.alphabet(), second.alphabet());
  const Governor governor(options);
  std::vector<bool> was_free = tracks_beside(alignment.of_first, alignment.tracks.size());
  const std::vector<bool> in_second = tracks_beside(alignment.of_second, was_free.size());
  for (std::size_t track = 0; track < was_free.size(); ++track)
    was_free[track] = was_free[track] || in_second[track];
  return only_valid(product_on_tracks(first, second, alignment, true, options), was_free);
}

bool is_deterministic(const Nfa& nfa) {
  const Graph& graph = nfa.graph();
  return graph.initial.size() == 1 && graph.epsilon_edges == 0 &&
         has_one_edge_a_symbol(graph, 0, graph.size());
}

}  // namespace powerset::detail
