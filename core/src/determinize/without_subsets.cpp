#include "determinize/without_subsets.hpp"

#include "automata/breadth_first.hpp"
#include "automata/closure.hpp"
#include "determinize/plan/cost_model.hpp"

namespace powerset::detail {
namespace {

// Numbers the targets of the state that has this number. False if its row has a symbol twice.
[[gnu::always_inline]] inline bool copy_row(const Graph& graph, State number,
                                            BreadthFirstNumbering& order, DfaRows& rows) {
  const auto row = graph.row(order[number]);
  *rows.accepting_from(number) = graph.is_final(order[number]) ? 1 : 0;
  Symbol last = kEpsilon;
  bool repeats = false;
  if (rows.dense()) {
    State* out = rows.dense_row(number);
    if (row.size() < graph.symbols) std::fill_n(out, graph.symbols, kNoState);
    for (const Edge edge : row) {
      repeats |= std::exchange(last, edge.symbol) == edge.symbol;
      out[edge.symbol] = order.number(edge.target);
    }
  } else {
    Edge* out = rows.new_sparse_row(number, static_cast<std::uint32_t>(row.size()));
    for (const Edge edge : row) {
      repeats |= std::exchange(last, edge.symbol) == edge.symbol;
      *out++ = {edge.symbol, order.number(edge.target)};
    }
  }
  return !repeats;
}

// In states of the queue: how far ahead a row is fetched, and where it starts.
constexpr State kRowsAhead = 48;
constexpr State kOffsetsAhead = 2 * kRowsAhead;

// Gives dense rows to so many states from `first` on, and at least kOffsetsAhead more must wait.
// The rows of a complete graph are found without reading their offsets.
template <bool kComplete>
void copy_block(const Graph& graph, State first, State count, BreadthFirstNumbering& order,
                DfaRows& rows) {
  const std::size_t symbols = graph.symbols;
  const Edge* edges = graph.edges.data();
  const Word* finals = graph.finals.data();
  const auto row_of = [&](State state) {
    return kComplete ? std::span(edges + state * symbols, symbols) : graph.row(state);
  };
  const std::span cells(rows.dense_row(first), count * symbols);
  if (!kComplete) std::ranges::fill(cells, kNoState);
  State* out = cells.data();
  std::uint8_t* accepting = rows.accepting_from(first);
  for (State next = first; next < first + count; ++next, out += symbols) {
    if (!kComplete) prefetch_line(&graph.offsets[order[next + kOffsetsAhead]]);
    if (const auto ahead = row_of(order[next + kRowsAhead]); !ahead.empty()) {
      prefetch_line(&ahead.front());
      prefetch_line(&ahead.back());
    }
    for (const Edge edge : row_of(order[next])) order.prefetch(out[edge.symbol] = edge.target);
    *accepting++ = test_bit(finals, order[next]) ? 1 : 0;
  }
  order.number_all(cells);
}

// For copy_row(), in a graph that does not fit into the cache.
[[gnu::always_inline]] inline void prefetch_beyond(const Graph& graph, State next,
                                                   const BreadthFirstNumbering& order) {
  constexpr State kStep = 16;
  if (next + 3 * kStep >= order.size()) return;
  prefetch_line(&graph.offsets[order[next + 3 * kStep]]);
  prefetch_line(&graph.finals[order[next + 2 * kStep] / 64]);
  prefetch_line(graph.row(order[next + 2 * kStep]).data());
  for (const Edge edge : graph.row(order[next + kStep])) order.prefetch(edge.target);
}

}  // namespace

std::optional<DfaRows> copy_if_small_and_deterministic(const Graph& graph) {
  const std::size_t most_edges = cost::most_ungrouped_edges(graph);
  if (graph.epsilon_edges != 0 || graph.initial.size() != 1 || graph.size() > cost::kLargeGraph ||
      graph.edges.size() > most_edges || graph.symbols > most_edges || graph.symbols == 0)
    return std::nullopt;
  DfaRows rows = DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size());
  BreadthFirstNumbering order(graph.size(), graph.initial.front());
  for (State next = 0; next < order.size(); ++next) {
    if (!copy_row(graph, next, order, rows)) return std::nullopt;
  }
  rows.resize(order.size());
  return rows;
}

DfaRows rows_without_subsets(const Graph& graph, Governor& governor) {
  if (graph.initial.empty() || graph.symbols == 0) {
    DfaRows rows(graph.symbols, false);
    rows.append({}, any_final(graph, Closure(graph).of(graph.initial)));
    governor.add_states(1);
    return rows;
  }

  constexpr State kCellsPerBlock = 128;
  constexpr State kStatesPerReport = 4096;
  DfaRows rows = DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size());
  const bool is_large = graph.size() > kStatesPerReport;
  BreadthFirstNumbering order(graph.size(), graph.initial.front());
  const State block = 1 + (kCellsPerBlock - 1) / graph.symbols;
  const bool is_complete = graph.edges.size() == std::size_t{graph.size()} * graph.symbols;
  State reported = 0;
  for (State next = 0; next < order.size();) {
    if (rows.dense() && order.size() - next >= block + kOffsetsAhead) {
      (is_complete ? copy_block<true> : copy_block<false>)(graph, next, block, order, rows);
      next += block;
    } else {
      if (is_large) prefetch_beyond(graph, next, order);
      copy_row(graph, next++, order, rows);
    }
    if (next - reported >= kStatesPerReport)
      governor.add_states(next - std::exchange(reported, next));
  }
  governor.add_states(order.size() - reported);
  rows.resize(order.size());
  return rows;
}

}  // namespace powerset::detail
