// A graph's edges as shifts of a bit set. The edges of 64 neighbouring states that have one symbol,
// and lead equally far, are one shift. So a counted repeat takes a few shifts for each word.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

class ShiftedEdges {
 public:
  explicit ShiftedEdges(const Graph& graph) {
    Buffer<Shift> own;
    Pacer pacer;
    for (State first = 0; first < graph.size(); first += 64) {
      own.clear();
      for (State state = first; state < std::min(graph.size(), first + 64); ++state) {
        for (const Edge edge : graph.row(state)) {
          own.push_back({std::min(edge.symbol, graph.symbols), edge.target + 64 - state % 64,
                         first / 64, bit_mask(state)});
        }
      }
      governed_sort(own.begin(), own.end());
      for (std::size_t index = 0; index < own.size(); ++index) {
        if (index != 0 && own[index].symbol == own[index - 1].symbol &&
            own[index].reach == own[index - 1].reach) {
          (shifts_.end() - 1)->sources |= own[index].sources;
        } else {
          shifts_.push_back(own[index]);
        }
      }
      pacer.step(1 + own.size());
      // The other ways to refine a row are then faster.
      if (4 * shifts_.size() > graph.edges.size()) {
        shifts_ = {};
        return;
      }
    }
  }

  // The steps that keep_answered() takes. None if it is not to be used.
  [[nodiscard]] std::uint64_t steps() const { return 2 * shifts_.size(); }

  // Drops each state with an edge whose target is not among the answers on its symbol. Those are
  // bit sets of `words` words, or null, and the answers on ε come last.
  void keep_answered(const Word* const* answers, std::size_t words, Word* states) const {
    for (const Shift& shift : shifts_) {
      Word& kept = states[shift.word];
      if ((kept & shift.sources) == 0) continue;
      Word answered = 0;
      if (const Word* answer = answers[shift.symbol]) {
        const std::size_t high = shift.reach / 64;
        const unsigned bit = shift.reach % 64;
        if (high != 0) answered = answer[high - 1] >> bit;
        if (high < words) answered |= answer[high] << 1 << (63 - bit);
      }
      kept &= answered | ~shift.sources;
    }
  }

 private:
  struct Shift {
    auto operator<=>(const Shift&) const = default;

    Symbol symbol;
    State reach;  // where the word's first state would lead, plus 64
    State word;
    Word sources;
  };

  Buffer<Shift> shifts_;
};

}  // namespace powerset::detail
