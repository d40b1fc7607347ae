#include "subsets/encodings/patched_kernel.hpp"

#include <list>
#include <numeric>

namespace powerset::detail {
namespace {

// The upper nodes of a trie over letters stay narrow, or few subsets would share a base.
bool is_wide(const Graph& graph, std::span<const Edge> row) {
  constexpr std::size_t kFewEdges = 16;
  constexpr std::size_t kClassesForEachEdge = 16;
  return row.size() > kFewEdges + graph.symbols / kClassesForEachEdge;
}

class PatchedKernel final : public Kernel {
 public:
  PatchedKernel(const Graph& graph, const Survey& survey)
      : graph_(graph), survey_(survey), closure_(graph) {}

  State expand(const Word* keys, State count, Batch& batch) override {
    count = std::min(count, patched_states_in_run(graph_));
    const std::size_t enough =
        batch.candidates.size + kUsualCandidates + 4 * std::size_t{graph_.symbols};
    for (Base& base : bases_) base.is_in_batch = false;
    State done = 0;
    for (; done < count && batch.candidates.size < enough; ++done) {
      read_list<State>(keys + std::size_t{done} * kListWords, members_);
      batch.sizes.add(members_.size());
      batch.accepting.push_back(split_closure() ? 1 : 0);
      add_row(base_of_wide_states(), batch);
    }
    return done;
  }

 private:
  static constexpr std::size_t kMostBases = 16;

  struct Base {
    [[nodiscard]] std::span<const Edge> moves_on(Symbol symbol) const {
      return {moves.data() + first_move[symbol], moves.data() + first_move[symbol + 1]};
    }

    Buffer<State> states;
    Buffer<Edge> moves;
    Buffer<std::uint32_t> first_move;
    // The rest holds for one batch. A successor becomes a candidate when a row first needs it.
    bool is_in_batch = false;
    Buffer<std::uint32_t> choices;
    Buffer<Symbol> unneeded;
  };

  // Fills wide_, and patches_ with the edges of the other states. Says whether the subset accepts.
  bool split_closure() {
    wide_.clear();
    patches_.clear();
    const std::span<const State> states = closure_.of(members_);
    for (const State state : states) {
      const auto row = graph_.symbol_row(state);
      if (is_wide(graph_, row)) {
        wide_.push_back(state);
      } else {
        patches_.append(row);
      }
    }
    sort_unique(wide_);
    sort_row(patches_);
    return any_final(graph_, states);
  }

  // The latest ones come first, and the last gives way.
  Base& base_of_wide_states() {
    auto found = std::ranges::find_if(
        bases_, [&](const Base& base) { return std::ranges::equal(base.states, wide_); });
    if (found == bases_.end()) {
      if (bases_.size() < kMostBases) bases_.emplace_back();
      found = std::prev(bases_.end());
      rebuild(*found);
    }
    bases_.splice(bases_.begin(), bases_, found);
    if (std::exchange(found->is_in_batch, true)) return *found;
    found->choices.resize(graph_.symbols);
    std::ranges::fill(found->choices, Batch::kNoCandidate);
    found->unneeded.clear();
    for (Symbol symbol = 0; symbol < graph_.symbols; ++symbol) {
      if (!found->moves_on(symbol).empty()) found->unneeded.push_back(symbol);
    }
    return *found;
  }

  void rebuild(Base& base) {
    base.is_in_batch = false;
    base.states.clear();
    base.states.append(wide_);
    // Counted two places further on, each class's begin moves to its own place as it is filled.
    base.first_move.resize(std::size_t{graph_.symbols} + 2);
    std::ranges::fill(base.first_move, 0);
    for (const State state : wide_) {
      for (const Edge edge : graph_.symbol_row(state)) ++base.first_move[edge.symbol + 2];
    }
    std::partial_sum(base.first_move.begin(), base.first_move.end(), base.first_move.begin());
    base.moves.resize(base.first_move[graph_.symbols + 1]);
    for (const State state : wide_) {
      for (const Edge edge : graph_.symbol_row(state))
        base.moves[base.first_move[edge.symbol + 1]++] = edge;
    }
  }

  // Candidates must come in the order of their classes, so those of the base go between the
  // patches.
  void add_row(Base& base, Batch& batch) {
    std::uint32_t* row = batch.choices.extend(graph_.symbols);
    std::ranges::copy(base.choices, row);
    Symbol* kept = base.unneeded.begin();
    const Symbol* unneeded = kept;
    const auto add_base_before = [&](Symbol end) {
      for (; unneeded != base.unneeded.end() && *unneeded < end; ++unneeded)
        row[*unneeded] = base.choices[*unneeded] =
            add_candidate(base.moves_on(*unneeded), {}, batch);
    };
    for (const Edge *begin = patches_.begin(), *end = begin; begin != patches_.end(); begin = end) {
      const Symbol symbol = begin->symbol;
      while (end != patches_.end() && end->symbol == symbol) ++end;
      add_base_before(symbol);
      if (unneeded != base.unneeded.end() && *unneeded == symbol) *kept++ = *unneeded++;
      row[symbol] = add_candidate(base.moves_on(symbol), {begin, end}, batch);
    }
    add_base_before(graph_.symbols);
    base.unneeded.resize(kept - base.unneeded.begin());
  }

  std::uint32_t add_candidate(std::span<const Edge> base, std::span<const Edge> patch,
                              Batch& batch) {
    targets_.clear();
    for (const auto moves : {base, patch}) {
      for (const Edge move : moves) targets_.push_back(move.target);
    }
    survey_.key_members(closure_, targets_, members_);
    write_list<State>(members_, batch.candidates.add(), batch.candidates.long_lists);
    return static_cast<std::uint32_t>(batch.candidates.size - 1);
  }

  const Graph& graph_;
  const Survey& survey_;
  Closure closure_;
  std::list<Base> bases_;
  Buffer<State> members_;
  Buffer<State> wide_;
  Buffer<Edge> patches_;
  Buffer<State> targets_;
};

}  // namespace

bool has_few_wide_states(const Graph& graph) {
  std::size_t wide = 0;
  for (State state = 0; state < graph.size(); ++state)
    wide += is_wide(graph, graph.symbol_row(state)) ? 1 : 0;
  return wide != 0 && 4 * wide < graph.size();
}

State patched_states_in_run(const Graph& graph) {
  constexpr std::size_t kMostCells = 1 << 19;
  return static_cast<State>(std::clamp<std::size_t>(kMostCells / (std::size_t{graph.symbols} + 1),
                                                    1, Kernel::kMostStates / 4));
}

std::unique_ptr<Kernel> make_patched_kernel(const Graph& graph, const Survey& survey) {
  return std::make_unique<PatchedKernel>(graph, survey);
}

}  // namespace powerset::detail
