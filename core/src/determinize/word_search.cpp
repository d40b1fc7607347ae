#include "determinize/word_search.hpp"

#include <array>

#include "determinize/plan/cost_model.hpp"

namespace powerset::detail {
namespace {

class WordSearch {
 public:
  // NOLINTNEXTLINE(*-member-init): the other arrays are written before they are read
  WordSearch(const Graph& graph, Word hash_mask)
      : graph_(graph), multiplier_(0x9e3779b97f4a7c15 & hash_mask), rows_(graph.symbols, true) {
    std::fill_n(successors_.begin(), graph.symbols, 0);
    for (State state = 0; state < graph.size(); ++state) closures_[state] = bit_mask(state);
    if (graph.epsilon_edges != 0) close_transitively();
  }

  Attempt<DfaRows> run() && {
    Word start = 0;
    for (const State state : graph_.initial) start |= closures_[state];
    number_of(start);
    const std::size_t most = cost::kDirectStates + cost::kDirectStatesPerNfaState * graph_.size();
    const double of_bit_sets = cost::of_bit_sets(graph_, 1);
    double allowance = cost::of_engine_set_up(graph_);
    for (State state = 0; state < found_; ++state) {
      if (state == rows_.size()) rows_.resize(2 * std::max(graph_.size(), state));
      allowance += of_bit_sets - cost::kWordSearchPerEdge * static_cast<double>(expand(state));
      if (found_ > most) return kOutgrowsNfa;
      if (allowance < 0) return kSubsetsTooLarge;
    }
    rows_.resize(found_);
    return std::move(rows_);
  }

 private:
  static constexpr std::size_t kMostSubsets =
      cost::kDirectStates + (cost::kDirectStatesPerNfaState + 1) * 64;
  static constexpr int kSlotBits = std::bit_width(2 * kMostSubsets);

  // Warshall's method.
  void close_transitively() {
    const std::span closures(closures_.data(), graph_.size());
    for (State state = 0; state < graph_.size(); ++state) {
      for (const Edge edge : graph_.epsilon_row(state)) closures[state] |= bit_mask(edge.target);
    }
    for (State middle = 0; middle < graph_.size(); ++middle) {
      const Word beyond = closures[middle];
      if (beyond == bit_mask(middle)) continue;
      for (Word& closure : closures) closure |= beyond & -(closure >> middle & 1);
    }
  }

  // Returns the number of edges that it looked at.
  std::size_t expand(State state) {
    const Word subset = subsets_[state];
    Word symbols = 0;
    std::size_t work = 0;
    for (Word members = subset; members != 0; members &= members - 1) {
      const auto row = graph_.symbol_row(std::countr_zero(members));
      for (const Edge edge : row) {
        successors_[edge.symbol] |= closures_[edge.target];
        symbols |= bit_mask(edge.symbol);
      }
      work += 1 + row.size();
    }
    *rows_.accepting_from(state) = (subset & graph_.finals[0]) != 0 ? 1 : 0;
    State* targets = rows_.dense_row(state);
    std::fill_n(targets, graph_.symbols, kNoState);
    for (; symbols != 0; symbols &= symbols - 1) {
      const int symbol = std::countr_zero(symbols);
      targets[symbol] = number_of(std::exchange(successors_[symbol], 0));
    }
    return work;
  }

  State number_of(Word subset) {
    for (std::size_t place = subset * multiplier_ >> (64 - kSlotBits);; ++place) {
      std::uint16_t& slot = table_[place % table_.size()];
      if (slot == 0) {
        subsets_[found_] = subset;
        slot = static_cast<std::uint16_t>(++found_);
      }
      if (subsets_[slot - 1] == subset) return slot - 1;
    }
  }

  const Graph& graph_;
  Word multiplier_;  // of the hash
  DfaRows rows_;
  State found_ = 0;
  std::array<Word, 64> closures_;
  std::array<Word, 64> successors_;  // by symbol; all zero between subsets
  std::array<Word, kMostSubsets> subsets_;
  std::array<std::uint16_t, 1 << kSlotBits> table_{};  // of numbers plus one
};

}  // namespace

Attempt<DfaRows> search_in_words(const Graph& graph, Word hash_mask) {
  assert(fits_words(graph));
  return WordSearch(graph, hash_mask).run();
}

}  // namespace powerset::detail
