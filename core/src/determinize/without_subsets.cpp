#include "determinize/without_subsets.hpp"

#include <stdexcept>

#include "automata/breadth_first.hpp"
#include "automata/closure.hpp"
#include "determinize/plan/cost_model.hpp"
#include "system/fixed_count.hpp"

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

constexpr State kStatesPerReport = 4096;
// In states of the queue: how far ahead acceptance is fetched, a row, and where the row starts.
constexpr State kFinalsAhead = 8;
constexpr State kRowsAhead = 64;
constexpr State kOffsetsAhead = 2 * kRowsAhead;
static_assert(kOffsetsAhead <= BreadthFirstNumbering::kReadablePastEnd);

// Each row has as many edges as there are symbols, so it is found without its offset.
bool has_full_rows(const Graph& graph) {
  if (graph.edges.size() != std::size_t{graph.size()} * graph.symbols) return false;
  std::uint32_t difference = 0;
  for (std::uint32_t expected = 0; const std::uint32_t offset : graph.offsets)
    difference |= offset ^ std::exchange(expected, expected + graph.symbols);
  return difference == 0;
}

// Consecutive states of the queue, which get their dense rows together.
struct Block {
  State first;
  State last;
  std::span<State> targets;  // a row for each, as the graph numbers them
  std::uint8_t* accepting;
};

// Each of these two fills the block, and requests the targets' numbers. False if a row has a symbol
// twice.
template <class Count>
bool gather_full_rows(const Graph& graph, Count symbols, const BreadthFirstNumbering& order,
                      Block block) {
  const Edge* edges = graph.edges.data();
  const Word* finals = graph.finals.data();
  const std::size_t rows_ahead = 1 + (4 * kRowsAhead - 1) / std::max<std::size_t>(symbols, 4);
  State* out = block.targets.data();
  Symbol misplaced = 0;
  for (std::size_t next = block.first; next < block.last; ++next, out += symbols) {
    const Edge* ahead = edges + order[next + rows_ahead] * symbols;
    prefetch_lines(ahead, symbols);
    prefetch_line(finals + order[next + kFinalsAhead] / 64);
    if (8 % symbols != 0) prefetch_line(ahead + symbols - 1);
    const State state = order[next];
    const Edge* row = edges + state * symbols;
    for (Symbol symbol = 0; symbol < symbols; ++symbol) {
      misplaced |= row[symbol].symbol ^ symbol;
      order.prefetch(out[symbol] = row[symbol].target);
    }
    *block.accepting++ = test_bit(finals, state) ? 1 : 0;
  }
  return misplaced == 0;
}

bool gather_partial_rows(const Graph& graph, const BreadthFirstNumbering& order, Block block) {
  std::ranges::fill(block.targets, kNoState);
  State* out = block.targets.data();
  std::size_t edges = 0;
  for (std::size_t next = block.first; next < block.last; ++next, out += graph.symbols) {
    prefetch_line(&graph.offsets[order[next + kOffsetsAhead]]);
    if (const auto ahead = graph.row(order[next + kRowsAhead]); !ahead.empty()) {
      prefetch_line(&ahead.front());
      prefetch_line(&ahead.back());
    }
    const auto row = graph.row(order[next]);
    for (const Edge edge : row) order.prefetch(out[edge.symbol] = edge.target);
    edges += row.size();
    *block.accepting++ = graph.is_final(order[next]) ? 1 : 0;
  }
  return edges + std::ranges::count(block.targets, kNoState) == block.targets.size();
}

// Gives dense rows to the states with these numbers. False if a row has a symbol twice.
bool copy_block(const Graph& graph, bool is_full, State first, State last,
                BreadthFirstNumbering& order, DfaRows& rows, Buffer<State>& scratch) {
  scratch.resize(std::size_t{last - first} * graph.symbols);
  const Block block{first, last, scratch, rows.accepting_from(first)};
  const auto gather_full = [&](auto symbols) {
    return gather_full_rows(graph, symbols, order, block);
  };
  if (!(is_full ? with_fixed_count(graph.symbols, gather_full)
                : gather_partial_rows(graph, order, block)))
    return false;
  order.number_all(scratch, rows.dense_row(first));
  return true;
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

constexpr Declined kNotDeterministic{"the NFA is not deterministic"};

// It declines if a reachable row has a symbol twice. The states that it has counted up to then are
// states of the DFA too, so a limit that it reaches is rightly reached.
Attempt<DfaRows> copy_reachable(const Graph& graph, Governor& governor) {
  constexpr State kCellsPerBlock = 256;
  constexpr State kFewestInBlock = 32;
  DfaRows rows = DfaRows::sized_for(graph.symbols, graph.size(), graph.edges.size());
  BreadthFirstNumbering order(graph.size(), graph.initial.front());
  const bool is_full = has_full_rows(graph);
  const bool is_large = graph.size() > kStatesPerReport;
  const State block = 1 + (kCellsPerBlock - 1) / graph.symbols;
  Buffer<State> scratch;
  State reported = 0;
  for (State next = 0; next < order.size();) {
    if (rows.dense() && order.size() - next >= kFewestInBlock) {
      const State last = std::min(next + block, order.size());
      if (!copy_block(graph, is_full, std::exchange(next, last), last, order, rows, scratch))
        return kNotDeterministic;
    } else {
      if (is_large) prefetch_beyond(graph, next, order);
      if (!copy_row(graph, next++, order, rows)) return kNotDeterministic;
    }
    if (next - reported >= kStatesPerReport)
      governor.add_states(next - std::exchange(reported, next));
  }
  rows.resize(order.size());
  return rows;
}

// This spares most NFAs the memory for a copy that would fail at once.
bool seems_deterministic(const Graph& graph) {
  constexpr std::size_t kSamples = 32;
  const auto is_deterministic = [&](std::size_t state) {
    return has_one_edge_a_symbol(graph, state, state + 1);
  };
  for (std::size_t sample = 0; sample < kSamples; ++sample) {
    if (!is_deterministic(mix(sample) % graph.size())) return false;
  }
  return is_deterministic(graph.initial.front());
}

}  // namespace

Attempt<DfaRows> copy_if_deterministic(const Graph& graph, Governor& governor) {
  if (graph.epsilon_edges != 0 || graph.initial.size() != 1) return kNotDeterministic;
  const std::size_t most_edges = cost::most_edges_of_short_rows(graph);
  if (graph.edges.size() > most_edges || graph.symbols > most_edges || graph.symbols == 0)
    return Declined{"the symbols are to be grouped first"};
  if (graph.size() > kStatesPerReport && !seems_deterministic(graph)) return kNotDeterministic;
  return copy_reachable(graph, governor);
}

DfaRows rows_without_subsets(const Graph& graph, Governor& governor) {
  if (has_one_state_dfa(graph)) {
    DfaRows rows(graph.symbols, false);
    rows.append({}, any_final(graph, Closure(graph).of(graph.initial)));
    return rows;
  }
  auto rows = copy_reachable(graph, governor);
  if (!rows) throw std::logic_error("a graph that was to be copied is not deterministic");
  return std::move(*rows);
}

}  // namespace powerset::detail
