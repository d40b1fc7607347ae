#include "automata/dfa_rows.hpp"

#include <algorithm>
#include <numeric>

#include "system/bits.hpp"

namespace powerset::detail {

SymbolClasses SymbolClasses::singletons(Symbol symbols) {
  SymbolClasses classes{std::vector<Symbol>(symbols), symbols};
  std::iota(classes.of_symbol.begin(), classes.of_symbol.end(), 0);
  return classes;
}

std::vector<std::vector<Symbol>> SymbolClasses::members() const {
  std::vector<std::vector<Symbol>> symbols(count);
  for (Symbol symbol = 0; symbol < of_symbol.size(); ++symbol) {
    if (of_symbol[symbol] != kNoClass) symbols[of_symbol[symbol]].push_back(symbol);
  }
  return symbols;
}

DfaRows DfaRows::sized_for(Symbol classes, std::size_t states, std::size_t arcs) {
  DfaRows rows(classes, 2 * arcs + 4 * states >= states * classes);
  rows.resize(states);
  if (!rows.dense_) rows.arenas_[0].arena.reserve((arcs + states) * sizeof(Edge));
  return rows;
}

void DfaRows::append(std::span<const Edge> arcs, bool accepting) {
  resize(std::size_t{size()} + 1);
  set_row(size() - 1, arcs, accepting);
}

void DfaRows::set_row(State state, std::span<const Edge> arcs, bool accepting, int writer) {
  accepting_[state] = accepting ? 1 : 0;
  if (!dense_) {
    std::copy(arcs.begin(), arcs.end(),
              new_sparse_row(state, static_cast<std::uint32_t>(arcs.size()), writer));
    return;
  }
  State* row = dense_row(state);
  if (arcs.size() < classes_) std::fill_n(row, classes_, kNoState);
  for (const Edge arc : arcs) row[arc.symbol] = arc.target;
}

State DfaRows::next(State state, Symbol symbol_class) const {
  if (symbol_class >= classes_) return kNoState;
  if (dense_) return dense_row(state)[symbol_class];
  const auto row = sparse_row(state);
  const auto found = std::lower_bound(row.begin(), row.end(), Edge{symbol_class, 0});
  return found != row.end() && found->symbol == symbol_class ? found->target : kNoState;
}

double share_of_cells_filled(const DfaRows& rows, State begin, State end) {
  constexpr State kSampledRows = 64;
  double arcs = 0;
  for (State sample = 1; sample <= kSampledRows; ++sample) {
    rows.for_each_arc(begin + mix(sample) % (end - begin),
                      [&](Symbol /*on*/, State /*to*/) { ++arcs; });
  }
  return arcs / kSampledRows / std::max<Symbol>(1, rows.classes());
}

std::size_t rows_per_piece(const DfaRows& rows) {
  constexpr std::size_t kCells = 1 << 17;
  double cells = rows.classes();
  if (!rows.dense() && std::size_t{rows.size()} * rows.classes() > kCells)
    cells *= share_of_cells_filled(rows, 0, rows.size());
  return 1 + kCells / (4 + static_cast<std::size_t>(cells));
}

}  // namespace powerset::detail
