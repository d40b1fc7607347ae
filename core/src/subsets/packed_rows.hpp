// A graph's rows as sparse bit sets over (symbol, target), and a way to unite them without sorting.
//
// Folding ε-edges leaves long rows that overlap, and many that are equal. Here equal rows are
// stored and applied once, and up to 64 neighbouring targets take one step.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "automata/graph.hpp"
#include "subsets/row_words.hpp"

namespace powerset::detail {

// Read-only once made.
struct PackedRows {
  static constexpr std::size_t kMostWords = 1 << 17;

  // Nothing if the graph has ε-edges, is too large for a bitmap, or would gain little.
  static std::optional<PackedRows> of(const Graph& graph);

  int symbol_shift = 0;
  std::size_t words = 0;
  Buffer<std::uint32_t> row_of;  // for each state
  Buffer<std::uint32_t> bounds;  // of each distinct row's pieces
  Buffer<RowWord> pieces;
};

// One thread's bitmap. Two levels of summaries lead to its set words, so a union takes time
// linear in the pieces, however large the bitmap is.
class RowUnion {
 public:
  // The targets of one symbol end here, and begin where the run before ends.
  struct Run {
    Symbol symbol;
    std::uint32_t end;
  };
  explicit RowUnion(const PackedRows& rows);

  // Writes the sorted targets of each symbol in turn, and maybe four more.
  // The runs are valid until the next call.
  std::span<const Run> unite(std::span<const State> states, State* targets);

 private:
  void scatter(std::span<const State> states);
  std::span<const std::uint32_t> list_set_words();

  const PackedRows& rows_;
  std::uint64_t call_ = 0;
  Buffer<std::uint64_t> last_call_;  // that applied each row
  Buffer<std::uint32_t> chosen_rows_;
  // All three levels are zero between calls.
  Buffer<Word> words_;
  Buffer<Word> summaries_;
  std::array<Word, PackedRows::kMostWords / 64 / 64> top_{};
  Buffer<std::uint32_t> set_words_;
  Buffer<Run> runs_;
};

}  // namespace powerset::detail
