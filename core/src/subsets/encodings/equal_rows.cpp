#include "subsets/encodings/equal_rows.hpp"

#include "subsets/encodings/sliced_kernel.hpp"

namespace powerset::detail {
namespace {

constexpr Symbol kFewestSymbols = 16;
constexpr std::size_t kFewestSymbolsPerWord = 4;
// The rows so far must have so many cells, which keeps a vain trial to a few percent of the time.
constexpr std::uint64_t kCellsBefore = 1 << 21;
constexpr std::uint64_t kCellsBeforePerEdge = 64;
// A run of the sliced kernel costs as much for a few states as for many.
constexpr State kFewestSifted = 64;
// A skipped state pays for sifting so many. Equal rows may set in late, so a share of the states is
// always sifted, even in vain.
constexpr std::uint64_t kStatesPerSkip = 8;
constexpr std::uint64_t kStatesPerVainOne = 32;
constexpr std::uint64_t kFewestVainStates = 1024;
constexpr std::size_t kMostRuns = 16;

// Returns the value that it holds afterwards.
State raise_to(State& cell, State value) {
  const std::atomic_ref shared(cell);
  State seen = shared.load(std::memory_order_relaxed);
  while (seen < value && !shared.compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
  }
  return std::max(seen, value);
}

}  // namespace

bool EqualRows::may_pay(const Graph& graph) {
  return graph.epsilon_edges == 0 &&
         graph.symbols >=
             std::max<std::size_t>(kFewestSymbols, kFewestSymbolsPerWord * words_for(graph.size()));
}

EqualRows::EqualRows(const Graph& graph, const SharedKeys::Settings& settings, bool at_once)
    : saturated_(static_cast<std::uint32_t>(words_for(graph.size())), settings,
                 [this](std::uint64_t bound) { not_first_.resize_unasked(bound); }),
      graph_(graph),
      first_state_(
          at_once ? 0 : (kCellsBefore + kCellsBeforePerEdge * graph.edges.size()) / graph.symbols) {
}

bool EqualRows::is_worth_trying(IdRange states) const {
  if (states.begin < first_state_ || states.size() < kFewestSifted) return false;
  const std::uint64_t distinct = saturated_.size();
  const std::uint64_t sifted = std::max<std::uint64_t>(sifted_, distinct);
  return sifted <= kStatesPerSkip * (sifted - distinct) + kFewestVainStates +
                       states.begin / kStatesPerVainOne;
}

std::span<const Word> EqualRows::sift(const KeyStore& store, IdRange& range, Scratch& scratch,
                                      Batch& batch) {
  std::call_once(sources_found_, [&] { sources_ = SourceSets(graph_); });
  const State width = sliced_width();
  const std::size_t full_run = std::size_t{width} * store.shape().words;
  scratch.fresh_keys.clear();
  // It goes on while the fresh states of another run should still fit into one of the kernel's.
  for (std::size_t runs = 0; runs < kMostRuns && !range.empty() &&
                             scratch.fresh_keys.size() * (runs + 1) <= full_run * runs;
       ++runs) {
    const State end = range.begin + std::min(width, range.size());
    sift_run(store, {std::exchange(range.begin, end), end}, scratch, batch);
  }
  return scratch.fresh_keys;
}

void EqualRows::sift_run(const KeyStore& store, IdRange states, Scratch& scratch, Batch& batch) {
  const std::size_t words = store.shape().words;
  Candidates& saturated = scratch.saturated;
  saturated.clear();
  saturate_sliced(sources_, store.key(states.begin), states.size(), scratch.planes, saturated);
  saturated_.intern(saturated, scratch.inserter);
  sifted_ += states.size();

  const auto reading = saturated_.hold();
  for (const State row : saturated.ids) prefetch_line(&not_first_[row]);
  for (State state = states.begin; state < states.end; ++state) {
    const State row = saturated.ids[state - states.begin];
    if (raise_to(not_first_[row], ~state) == ~state) {
      scratch.fresh_keys.append({store.key(state), words});
      append_range(batch.sources, {state, state + 1});
    } else {
      batch.skipped.push_back({state, row});
      batch.sizes.add(count_bits(store.key(state), words));
    }
  }
}

// The lowest state with a row has never been skipped.
void EqualRows::fill_rows(std::span<const SkippedState> states, const KeyStore& store,
                          DfaRows& rows) const {
  constexpr std::size_t kAhead = 8;
  for (std::size_t index = 0; index < states.size(); ++index) {
    if (index + 2 * kAhead < states.size()) {
      prefetch_line(&not_first_[states[index + 2 * kAhead].row]);
      rows.prefetch_row(~not_first_[states[index + kAhead].row]);
    }
    const auto [state, row] = states[index];
    rows.copy_dense_row(~not_first_[row], state);
    Word finals = 0;
    for (std::size_t word = 0; word < store.shape().words; ++word)
      finals |= store.key(state)[word] & graph_.finals[word];
    *rows.accepting_from(state) = finals != 0 ? 1 : 0;
  }
}

}  // namespace powerset::detail
