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

  constexpr State kAhead = 16;
  constexpr State kStatesPerReport = 4096;
  DfaRows rows = DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size());
  const bool is_large = graph.size() > kStatesPerReport;
  BreadthFirstNumbering order(graph.size(), graph.initial.front());
  for (State next = 0; next < order.size(); ++next) {
    if (is_large && next + 3 * kAhead < order.size()) {
      prefetch_line(&graph.offsets[order[next + 3 * kAhead]]);
      prefetch_line(&graph.finals[order[next + 2 * kAhead] / 64]);
      prefetch_line(graph.row(order[next + 2 * kAhead]).data());
      for (const Edge edge : graph.row(order[next + kAhead])) order.prefetch(edge.target);
    }
    copy_row(graph, next, order, rows);
    if ((next + 1) % kStatesPerReport == 0) governor.add_states(kStatesPerReport);
  }
  governor.add_states(order.size() % kStatesPerReport);
  rows.resize(order.size());
  return rows;
}

}  // namespace powerset::detail
