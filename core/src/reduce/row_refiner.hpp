// One step of computing a simulation: takes the states out of a row that its own cannot answer.
//
// Rows are refined 64 at a time. Full rows are transposed, so that one step checks an edge against
// all 64. Rows with few states left are checked state by state, and those of a graph with
// regular edges by shifts.
#pragma once

#include "automata/graph.hpp"
#include "reduce/bit_matrix.hpp"
#include "reduce/shifted_edges.hpp"

namespace powerset::detail {

inline constexpr std::size_t kGroupRows = 64;

// Transposes each square of 64 rows and one word. The inner loop runs along the rows, as vectors.
inline void transpose_squares(Word* rows, std::size_t words) {
  for (unsigned shift = 32; shift != 0; shift /= 2) {
    const Word even = ~Word{0} / ((Word{1} << shift) + 1);
    for (unsigned row = 0; row < kGroupRows; row = (row + shift + 1) & ~shift) {
      Word* __restrict low = rows + row * words;
      Word* __restrict high = low + shift * words;
      for (std::size_t word = 0; word < words; ++word) {
        const Word difference = ((low[word] >> shift) ^ high[word]) & even;
        high[word] ^= difference;
        low[word] ^= difference << shift;
      }
    }
  }
}

// Where a state's bits for all 64 rows lie after transposing.
struct SlicedEdge {
  std::uint32_t source;
  std::uint32_t target;
};

struct SlicedGraph {
  SlicedGraph(const Graph& graph, std::size_t words)
      : edges_on(graph.symbols + 1), dead_ends(words), shifted(graph) {
    const auto place = [&](State state) {
      return static_cast<std::uint32_t>(state % 64 * words + state / 64);
    };
    for (State state = 0; state < graph.size(); ++state) {
      if (graph.row(state).empty()) set_bit(dead_ends.data(), state);
      for (const Edge edge : graph.row(state))
        edges_on[std::min(edge.symbol, graph.symbols)].push_back(
            {place(state), place(edge.target)});
    }
  }

  std::vector<Vector<SlicedEdge>> edges_on;  // each symbol, and then ε
  Buffer<Word> dead_ends;                    // the states without edges
  ShiftedEdges shifted;
};

// Computes the next rows of up to 64 states. It only reads the matrix.
class GroupRefiner {
 public:
  GroupRefiner(const Graph& graph, const Graph& backward, const SlicedGraph& sliced,
               const BitMatrix& below)
      : graph_(graph),
        backward_(backward),
        sliced_(sliced),
        below_(below),
        words_(below.words()),
        rows_(kGroupRows * words_),
        answer_of_(graph.symbols + 1) {}

  // Returns the steps that it took.
  std::uint64_t refine(std::span<const State> states) {
    std::uint64_t left = 0;
    std::uint64_t edges = 0;
    for (std::size_t index = 0; index < states.size(); ++index) {
      std::copy_n(below_.row(states[index]), words_, row(index));
      if (states.size() < kGroupRows / 8) keep_predecessors(states[index], row(index));
      left += count_bits(row(index), words_);
      edges += 2 + graph_.row(states[index]).size();
    }
    const std::uint64_t by_states = left * (4 + 2 * graph_.edges.size() / graph_.size());
    const std::uint64_t by_shifts = states.size() * sliced_.shifted.steps();
    const bool shifts = by_shifts != 0 && by_shifts < by_states;
    const std::uint64_t one_by_one = shifts ? by_shifts : by_states;
    const std::uint64_t sliced =
        graph_.edges.size() +
        2 * (std::min<std::uint64_t>(graph_.symbols, edges) + 2) * graph_.size();
    if (sliced < one_by_one) {
      refine_sliced(states);
    } else {
      for (std::size_t index = 0; index < states.size(); ++index)
        refine_one(states[index], row(index), shifts);
    }
    return std::min(sliced, one_by_one) + edges * words_ / 2;
  }

  Word* row(std::size_t index) { return rows_.data() + index * words_; }

 private:
  [[nodiscard]] Symbol index_of(Symbol symbol) const { return std::min(symbol, graph_.symbols); }

  // A state that it simulates has no edges, or one into a successor's row. Where those rows have
  // few states, that rules out nearly all others at once.
  void keep_predecessors(State state, Word* own) {
    std::uint64_t answering = 0;
    for (const Edge edge : graph_.row(state)) {
      answering += count_bits(below_.row(edge.target), words_);
      if (answering > words_) return;
    }
    answers_.resize(std::max(answers_.size(), words_));
    std::ranges::copy(sliced_.dead_ends, answers_.begin());
    for (const Edge edge : graph_.row(state)) {
      for_each_bit(below_.row(edge.target), words_, [&](State answer) {
        for (const Edge into : backward_.row_on(answer, edge.symbol))
          set_bit(answers_.data(), into.target);
      });
    }
    for (std::size_t word = 0; word < words_; ++word) own[word] &= answers_[word];
  }

  void refine_sliced(std::span<const State> states) {
    answers_.resize(std::max(answers_.size(), kGroupRows * words_));
    transpose_squares(rows_.data(), words_);
    for (Symbol index = 0; index <= graph_.symbols; ++index) {
      if (sliced_.edges_on[index].empty()) continue;
      const bool any = gather_answers(states, index == graph_.symbols ? kEpsilon : index);
      Word* rows = rows_.data();
      const Word* answers = answers_.data();
      for (const auto [source, target] : sliced_.edges_on[index])
        rows[source] &= any ? answers[target] : 0;
    }
    transpose_squares(rows_.data(), words_);
  }

  // False, with nothing done, if none of the states has an edge on the symbol.
  bool gather_answers(std::span<const State> states, Symbol symbol) {
    if (std::ranges::all_of(states,
                            [&](State state) { return graph_.row_on(state, symbol).empty(); }))
      return false;
    std::fill_n(answers_.data(), kGroupRows * words_, 0);
    for (std::size_t index = 0; index < states.size(); ++index) {
      for (const Edge edge : graph_.row_on(states[index], symbol))
        unite_into(answers_.data() + index * words_, below_.row(edge.target), words_);
    }
    transpose_squares(answers_.data(), words_);
    return true;
  }

  void refine_one(State state, Word* own, bool shifts) {
    const auto edges = graph_.row(state);
    answers_.reserve(edges.size() / 2 * words_);
    Word* spare = answers_.data();
    for (const Edge edge : edges) {
      const Word*& answer = answer_of_[index_of(edge.symbol)];
      if (answer == nullptr) {
        answer = below_.row(edge.target);
        continue;
      }
      if (spare == answers_.data() || answer != spare - words_) {
        spare = std::copy_n(answer, words_, spare);
        answer = spare - words_;
      }
      unite_into(spare - words_, below_.row(edge.target), words_);
    }
    if (shifts) {
      sliced_.shifted.keep_answered(answer_of_.data(), words_, own);
    } else {
      keep_answered_states(own);
    }
    for (const Edge edge : edges) answer_of_[index_of(edge.symbol)] = nullptr;
  }

  void keep_answered_states(Word* own) const {
    for_each_bit(own, words_, [&](State other) {
      const bool is_answered = std::ranges::all_of(graph_.row(other), [&](Edge edge) {
        const Word* answer = answer_of_[index_of(edge.symbol)];
        return answer != nullptr && test_bit(answer, edge.target);
      });
      if (!is_answered) own[other / 64] &= ~bit_mask(other);
    });
  }

  const Graph& graph_;
  const Graph& backward_;
  const SlicedGraph& sliced_;
  const BitMatrix& below_;
  std::size_t words_;
  Buffer<Word> rows_;
  Buffer<Word> answers_;
  std::vector<const Word*> answer_of_;  // each symbol; all null between states
};

}  // namespace powerset::detail
