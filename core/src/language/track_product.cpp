#include "language/track_product.hpp"

#include "automata/renumber.hpp"
#include "determinize/job.hpp"
#include "language/alignment.hpp"
#include "language/numeration.hpp"
#include "language/shapes.hpp"
#include "system/sharing.hpp"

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

// A key has the two states plus one. In a union, one of them may be 0, for a side that is stuck.
class Pairs final : public Encoding {
 public:
  Pairs(const Factor& first, const Factor& second, const TupleCodes& all, bool unites,
        bool is_dense)
      : first_(first), second_(second), all_(all), unites_(unites), is_dense_(is_dense) {}

  [[nodiscard]] std::string_view name() const override { return "pairs"; }
  [[nodiscard]] KeyShape shape() const override { return {1, false}; }
  [[nodiscard]] bool dense_rows() const override { return is_dense_; }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<Joiner>(*this);
  }
  // To the engine, every pair is the one state of the NFA that it was given.
  void read_members(const Word* /*key*/, Buffer<State>& members) const override {
    members.clear();
    members.push_back(0);
  }
  void write_key(std::span<const State> /*members*/, Word* key,
                 Arena& /*long_lists*/) const override {
    *key = key_of(first_.nfa.initial_states()[0], second_.nfa.initial_states()[0]);
  }

 private:
  static Word key_of(State first, State second) {
    return Word{static_cast<State>(first + 1)} << 32 | static_cast<State>(second + 1);
  }

  class Joiner final : public Kernel {
   public:
    explicit Joiner(const Pairs& pairs)
        : pairs_(pairs), first_(pairs.first_.nfa.graph()), second_(pairs.second_.nfa.graph()) {}

    State expand(const Word* keys, State count, Batch& batch) override {
      const std::size_t enough = batch.candidates.size + kUsualCandidates;
      State done = 0;
      for (; done < std::min(count, kMostStates) && batch.candidates.size < enough; ++done) {
        const State one = static_cast<State>(keys[done] >> 32) - 1;
        const State other = static_cast<State>(keys[done]) - 1;
        const bool by_one = one != kNoState && first_.is_final(one);
        const bool by_other = other != kNoState && second_.is_final(other);
        batch.accepting.push_back((pairs_.unites_ ? by_one || by_other : by_one && by_other) ? 1
                                                                                             : 0);
        batch.sizes.add(2);
        join(one == kNoState ? Row() : first_.row(one),
             other == kNoState ? Row() : second_.row(other));
        emit(batch);
      }
      return done;
    }

   private:
    using Row = std::span<const Edge>;
    struct Arc {
      auto operator<=>(const Arc&) const = default;

      Symbol symbol;
      Word key;
    };

    void join(Row left, Row right) {
      arcs_.clear();
      while (pairs_.unites_ ? !left.empty() || !right.empty() : !left.empty() && !right.empty()) {
        const std::uint32_t shared =
            std::min(pairs_.first_.first_shared(left), pairs_.second_.first_shared(right));
        const Row ones = pairs_.first_.take(left, shared);
        const Row others = pairs_.second_.take(right, shared);
        const auto add = [&](std::uint32_t own, State one, State other) {
          arcs_.push_back({pairs_.all_.symbol_of(shared + own), key_of(one, other)});
        };
        for (const Edge one : ones) {
          const std::uint32_t own = pairs_.first_.codes[one.symbol].own;
          for (const Edge other : others)
            add(own + pairs_.second_.codes[other.symbol].own, one.target, other.target);
          for_each_missing(pairs_.second_, others,
                           [&](std::uint32_t rest) { add(own + rest, one.target, kNoState); });
        }
        for (const Edge other : others) {
          const std::uint32_t own = pairs_.second_.codes[other.symbol].own;
          for_each_missing(pairs_.first_, ones,
                           [&](std::uint32_t rest) { add(own + rest, kNoState, other.target); });
        }
      }
      if (!std::ranges::is_sorted(arcs_)) governed_sort(arcs_.begin(), arcs_.end());
    }

    // In a union, the codes on the factor's own tracks that none of these edges has.
    template <class Visit>
    void for_each_missing(const Factor& factor, Row edges, Visit visit) const {
      if (!pairs_.unites_ || edges.size() == factor.all_own.size()) return;
      for (const std::uint32_t own : factor.all_own) {
        if (!edges.empty() && factor.codes[edges[0].symbol].own == own) {
          edges = edges.subspan(1);
        } else {
          visit(own);
        }
      }
    }

    void emit(Batch& batch) {
      const Symbol symbols = pairs_.all_.alphabet().size();
      std::uint32_t* choices = pairs_.is_dense_ ? batch.choices.extend(symbols) : nullptr;
      if (pairs_.is_dense_) {
        std::fill_n(choices, symbols, Batch::kNoCandidate);
      } else {
        batch.degrees.push_back(static_cast<std::uint32_t>(arcs_.size()));
      }
      for (const auto [symbol, key] : arcs_) {
        if (pairs_.is_dense_) {
          choices[symbol] = static_cast<std::uint32_t>(batch.candidates.size);
        } else {
          batch.symbols.push_back(symbol);
        }
        *batch.candidates.add() = key;
      }
    }

    const Pairs& pairs_;
    const Graph& first_;
    const Graph& second_;
    Buffer<Arc> arcs_;
  };

  const Factor& first_;
  const Factor& second_;
  const TupleCodes& all_;
  bool unites_;
  bool is_dense_;
};

// A sparse row may have several arcs on a symbol.
Graph graph_of_pairs(const DfaRows& rows, Team& team) {
  const std::size_t piece = 64 * words_for(rows_per_piece(rows));
  const auto before =
      sums_before_pieces(team, rows.size(), piece, [&](std::size_t begin, std::size_t end) {
        std::uint64_t arcs = 0;
        for (; begin < end; ++begin)
          rows.for_each_arc(static_cast<State>(begin),
                            [&](Symbol /*on*/, State /*to*/) { ++arcs; });
        return arcs;
      });
  require_room_for_nfa(rows.size(), before.back());
  Graph graph(rows.classes());
  graph.initial.push_back(0);
  graph.offsets.resize(std::size_t{rows.size()} + 1);
  graph.edges.resize(before.back());
  graph.finals.resize(words_for(rows.size()));
  fault_in(team, graph.offsets, graph.edges);
  team.run_pieces(rows.size(), piece, [&](std::size_t begin, std::size_t end) {
    Edge* out = graph.edges.data() + before[begin / piece];
    for (auto state = static_cast<State>(begin); state < end; ++state) {
      Edge* const first = out;
      rows.for_each_arc(state, [&](Symbol symbol, State target) { *out++ = {symbol, target}; });
      sort_row({first, out});
      graph.offsets[state + 1] = static_cast<std::uint32_t>(out - graph.edges.data());
      if (rows.accepting(state)) set_bit(graph.finals.data(), state);
    }
  });
  return graph;
}

Nfa product_on_tracks(const Nfa& first, const Nfa& second, const Alignment& alignment, bool unites,
                      Options options) {
  // Sparse rows take twice the memory for an arc.
  constexpr double kLeastDenseFill = 0.4;
  options.switches.clear();
  if (options.variant == "textbook") options.variant = "sequential";  // it has no keys
  Governor governor(options);
  governor.begin_stage("building the product");
  const TupleCodes codes(alignment.tracks);
  const Factor left(first, codes, alignment.of_first, alignment.of_second);
  const Factor right(second, codes, alignment.of_second, alignment.of_first);
  const double fill = unites ? std::max(left.fill(), right.fill()) : left.fill() * right.fill();
  const bool is_dense =
      fill >= kLeastDenseFill && is_deterministic(left.nfa) && is_deterministic(right.nfa);
  Hooks hooks;
  hooks.make_encoding = [&] {
    return std::make_unique<Pairs>(left, right, codes, unites, is_dense);
  };
  RawDfa pairs =
      build_raw_dfa(all_words_over(codes.alphabet(), false), options, governor, {}, hooks).dfa;
  Team team(team_size(options));
  if (!pairs.in_order) pairs.rows = renumbered(pairs.rows, pairs.start, governor, team);
  return make_nfa(codes.alphabet(), graph_of_pairs(pairs.rows, team));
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
