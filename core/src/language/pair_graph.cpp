#include "language/pair_graph.hpp"

#include "automata/graph_pieces.hpp"
#include "determinize/variants/registry.hpp"
#include "language/numeration.hpp"

namespace powerset::detail {
namespace {

class PairKernel final : public Kernel {
 public:
  PairKernel(const PairSpace& space, Symbol symbols) : space_(space), symbols_(symbols) {}

  State expand(const Word* keys, State count, Batch& batch) override {
    const std::size_t enough = batch.candidates.size + kUsualCandidates;
    State done = 0;
    for (; done < std::min(count, kMostStates) && batch.candidates.size < enough; ++done) {
      arcs_.clear();
      batch.accepting.push_back(space_.add_arcs(StatePair::of_key(keys[done]), arcs_) ? 1 : 0);
      batch.sizes.add(2);
      emit(batch);
    }
    return done;
  }

 private:
  void emit(Batch& batch) {
    if (space_.is_dense) {
      std::uint32_t* choices = batch.choices.extend(symbols_);
      std::fill_n(choices, symbols_, Batch::kNoCandidate);
      auto next = static_cast<std::uint32_t>(batch.candidates.size);
      for (const PairArc arc : arcs_) choices[arc.symbol] = next++;
    } else {
      batch.degrees.push_back(static_cast<std::uint32_t>(arcs_.size()));
      std::ranges::transform(arcs_, batch.symbols.extend(arcs_.size()), &PairArc::symbol);
    }
    std::ranges::transform(arcs_, batch.candidates.room_for(arcs_.size()), &PairArc::key);
    batch.candidates.size += arcs_.size();
  }

  const PairSpace& space_;
  Symbol symbols_;
  Buffer<PairArc> arcs_;
};

class PairKeys final : public Encoding {
 public:
  PairKeys(const PairSpace& space, Symbol symbols) : space_(space), symbols_(symbols) {}

  [[nodiscard]] std::string_view name() const override { return "pairs"; }
  [[nodiscard]] KeyShape shape() const override { return {1, false}; }
  [[nodiscard]] bool dense_rows() const override { return space_.is_dense; }
  [[nodiscard]] std::unique_ptr<Kernel> make_kernel() const override {
    return std::make_unique<PairKernel>(space_, symbols_);
  }
  // To the engine, every pair is the one state of the NFA that it was given.
  void read_members(const Word* /*key*/, Buffer<State>& members) const override {
    members.clear();
    members.push_back(0);
  }
  void write_key(std::span<const State> /*members*/, Word* key,
                 Arena& /*long_lists*/) const override {
    *key = space_.starts[0];
  }

 private:
  const PairSpace& space_;
  Symbol symbols_;
};

}  // namespace

Graph pair_graph(const Alphabet& alphabet, const PairSpace& space, Options options,
                 const Tuning& tuning) {
  if (space.starts.empty()) return Graph(alphabet.size());
  options.switches.clear();
  if (!library_variant(options.variant).by_layers)
    options.variant = team_size(options) == 1 ? "sequential" : "auto";
  Governor governor(options);
  governor.begin_stage("building the product");
  const Hooks hooks{
      .make_encoding = [&] { return std::make_unique<PairKeys>(space, alphabet.size()); },
      .starts = space.starts,
      .before_layer = space.before_layer,
      .unit = "pairs"};
  const RawDfa pairs =
      build_raw_dfa(all_words_over(alphabet, false), options, governor, tuning, hooks).dfa;
  assert(pairs.in_order);
  Team team(team_size(options));
  Graph graph = graph_of_rows(pairs.rows, team);
  reserve_more(graph.initial, space.starts.size());
  for (State state = 0; state < space.starts.size(); ++state) graph.initial.push_back(state);
  return graph;
}

}  // namespace powerset::detail
