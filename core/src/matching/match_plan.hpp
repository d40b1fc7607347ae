// An NFA in the form that words run through fastest. Any number of threads may use it.
#pragma once

#include <array>
#include <optional>

#include "bisimulation/bundles.hpp"
#include "matching/moves.hpp"
#include "prepare/prepared_graph.hpp"

namespace powerset::detail {

// A matcher's column for each byte of a text.
using ByteColumns = std::array<Symbol, 256>;

class MatchPlan {
 public:
  explicit MatchPlan(const Nfa& nfa);
  // For a graph over the symbols of the other plan's, which gets the same columns.
  MatchPlan(const MatchPlan& other, Graph graph);

  // For its states and ε-edges. Its symbols mean nothing here.
  [[nodiscard]] const Graph& graph() const { return prepared_.graph(); }
  // The NFA's states and edges.
  [[nodiscard]] std::uint64_t original_size() const { return original_size_; }
  [[nodiscard]] std::span<const Move> moves_of(State state) const {
    return {moves_.data() + rows_[state].begin, moves_.data() + rows_[state + 1].begin};
  }
  // Leaves the targets of the states' edges on this column, of which some may be equal. The column
  // must not be the one that stops a run.
  void move(std::span<const State> states, Symbol column, Buffer<State>& targets) const;
  // There is a column for each class, one for the symbols on no edge, and one that stops a run.
  [[nodiscard]] Symbol columns() const { return stop_column() + 1; }
  [[nodiscard]] Symbol stop_column() const { return classes_.count + 1; }
  [[nodiscard]] Symbol column_of(Symbol symbol) const {
    return std::min(classes_.of_symbol[symbol], classes_.count);
  }
  // The bytes are the first characters. Any other byte, and any without a symbol, stops a run.
  [[nodiscard]] ByteColumns columns_of(std::span<const std::optional<Symbol>> symbols) const;

 private:
  // Its moves are scanned up to `sorted`. From there on each has one column, and they are searched.
  struct Row {
    std::uint32_t begin;
    std::uint32_t sorted;
  };

  void add_rows();
  [[nodiscard]] std::vector<Move> runs_of(Symbol bundle) const;

  std::uint64_t original_size_;
  SymbolClasses classes_;
  std::vector<Bundle> bundles_;
  PreparedGraph prepared_;
  Buffer<Habit> habits_;
  Buffer<Row> rows_;
  Buffer<Move> moves_;
};

}  // namespace powerset::detail
