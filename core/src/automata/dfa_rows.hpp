// The transitions of a DFA, over symbol classes, with states in any order.
//
// Dense rows hold one target for each class, 4 bytes each. Sparse rows hold 8 bytes an arc and 16 a
// state. Different threads may write different rows at once, but nothing while resize() runs.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "automata/outputs.hpp"
#include "powerset/automata.hpp"
#include "system/arena.hpp"
#include "system/buffer.hpp"

namespace powerset::detail {

inline constexpr Symbol kNoClass = Table::kNoClass;

// Groups of symbols that behave alike, numbered by their first symbol. So a search in class order
// meets states in the same order as a search in symbol order.
struct SymbolClasses {
  static SymbolClasses singletons(Symbol symbols);
  [[nodiscard]] std::vector<std::vector<Symbol>> members() const;

  std::vector<Symbol> of_symbol;  // kNoClass for a symbol that is on no edge
  Symbol count = 0;
};

class DfaRows {
 public:
  DfaRows() = default;
  DfaRows(Symbol classes, bool dense, int writers = 1)
      : classes_(classes), dense_(dense), arenas_(dense ? 0 : writers) {}

  // Dense or sparse, whichever is smaller, with room for just these rows.
  static DfaRows sized_for(Symbol classes, std::size_t states, std::size_t arcs);

  [[nodiscard]] Symbol classes() const { return classes_; }
  [[nodiscard]] bool dense() const { return dense_; }
  [[nodiscard]] State size() const { return static_cast<State>(accepting_.size()); }
  [[nodiscard]] std::uint64_t bytes_per_state() const {
    return 1 + (dense_ ? sizeof(State) * classes_ : sizeof(Edge*));
  }
  void resize(std::size_t states) {
    accepting_.resize(states);
    if (dense_) {
      targets_.resize(states * classes_);
    } else {
      arcs_.resize(states);
    }
  }

  // For a search that writes the rows as it goes. See Pages::take_unasked.
  void resize_unasked(std::size_t states) {
    accepting_.resize_unasked(states);
    if (dense_) {
      targets_.resize_unasked(states * classes_);
    } else {
      arcs_.resize_unasked(states);
    }
  }

  // See Pages::touch_ahead.
  void touch_ahead(std::size_t begin, std::size_t end) {
    if (dense_) {
      targets_.touch_ahead(begin * classes_, end * classes_);
    } else {
      arcs_.touch_ahead(begin, end);
    }
  }

  // See Pages::list_fresh_pages.
  void list_fresh_pages(std::size_t begin, std::size_t end, std::size_t threads,
                        std::vector<void*>& pages) {
    accepting_.list_fresh_pages(begin, end, threads, pages);
    if (dense_) {
      targets_.list_fresh_pages(begin * classes_, end * classes_, threads, pages);
    } else {
      arcs_.list_fresh_pages(begin, end, threads, pages);
    }
  }

  [[nodiscard]] bool accepting(State state) const { return accepting_[state] != 0; }
  std::uint8_t* accepting_from(State state) { return &accepting_[state]; }
  [[nodiscard]] const std::uint8_t* accepting_from(State state) const { return &accepting_[state]; }

  // They are set once all rows are there.
  StateOutputs& outputs() { return outputs_; }
  [[nodiscard]] const StateOutputs& outputs() const { return outputs_; }
  // What tells states apart before any symbol is read. It is 0 for one that does not accept.
  [[nodiscard]] std::uint32_t kind(State state) const {
    return accepting_[state] + outputs_.set_of(state);
  }

  // kNoState marks a missing transition.
  State* dense_row(State state) { return targets_.data() + std::size_t{state} * classes_; }
  [[nodiscard]] const State* dense_row(State state) const {
    return targets_.data() + std::size_t{state} * classes_;
  }

  // Room for the state's arcs, to be filled in class order.
  Edge* new_sparse_row(State state, std::uint32_t count, int writer = 0) {
    if (count == 0) return nullptr;
    Edge* header = arenas_[writer].arena.allocate<Edge>(count + 1);
    header->target = count;
    arcs_[state] = header;
    return header + 1;
  }
  [[nodiscard]] std::span<const Edge> sparse_row(State state) const {
    const Edge* header = arcs_[state];
    return header == nullptr ? std::span<const Edge>() : std::span(header + 1, header->target);
  }
  std::span<Edge> sparse_row_to_change(State state) {
    const auto row = sparse_row(state);
    return {const_cast<Edge*>(row.data()), row.size()};
  }

  // The arcs are in class order.
  void set_row(State state, std::span<const Edge> arcs, bool accepting, int writer = 0);
  void append(std::span<const Edge> arcs, bool accepting);

  // Calls visit(class, target) in class order.
  template <class Visit>
  void for_each_arc(State state, Visit visit) const {
    if (!dense_) {
      for (const Edge arc : sparse_row(state)) visit(arc.symbol, arc.target);
      return;
    }
    const State* row = dense_row(state);
    for (Symbol symbol_class = 0; symbol_class < classes_; ++symbol_class) {
      if (const State target = row[symbol_class]; target != kNoState) visit(symbol_class, target);
    }
  }
  [[nodiscard]] State next(State state, Symbol symbol_class) const;

  void prefetch_row(State state) const {
    prefetch_line(&accepting_[state]);
    if (dense_) {
      for (Symbol cell = 0; cell < std::min<Symbol>(classes_, 128); cell += 64 / sizeof(State))
        prefetch_line(dense_row(state) + cell);
    } else {
      prefetch_line(static_cast<const void*>(&arcs_[state]));
    }
  }

 private:
  struct WriterArena {
    Arena arena;
    std::array<char, 64> padding;  // aligned memory would take longer than a tiny DFA does
  };

  Symbol classes_ = 0;
  bool dense_ = true;
  Buffer<std::uint8_t> accepting_;
  Buffer<State> targets_;
  Buffer<const Edge*> arcs_;  // each points at a header that holds the row's length
  std::vector<WriterArena> arenas_;
  StateOutputs outputs_;
};

// The share of (state, class) pairs that have a target, by a sample of the states in [begin, end).
double share_of_cells_filled(const DfaRows& rows, State begin, State end);

// For a pass over all rows: so many of them take about a tenth of a millisecond.
std::size_t rows_per_piece(const DfaRows& rows);

}  // namespace powerset::detail
