// An NFA without its names, in compressed rows. A row is sorted by symbol and then by target, has
// no edge twice, and so ends with its ε-edges.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "automata/outputs.hpp"
#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

inline constexpr std::uint64_t kMostNfaStates = 2'000'000'000;
inline constexpr std::uint64_t kMostNfaEdges = 4'000'000'000;

class Team;

struct Graph {
  explicit Graph(Symbol symbol_count = 0) : symbols(symbol_count) { offsets.push_back(0); }

  [[nodiscard]] State size() const { return static_cast<State>(offsets.size() - 1); }
  [[nodiscard]] bool is_final(State state) const { return test_bit(finals.data(), state); }
  [[nodiscard]] std::span<const Edge> row(State state) const {
    return {edges.data() + offsets[state], edges.data() + offsets[state + 1]};
  }
  [[nodiscard, gnu::always_inline]] std::span<const Edge> epsilon_row(State state) const {
    const auto all = row(state);
    std::size_t first = all.size();
    while (first > 0 && all[first - 1].symbol == kEpsilon) --first;
    return all.subspan(first);
  }
  [[nodiscard, gnu::always_inline]] std::span<const Edge> symbol_row(State state) const {
    const auto all = row(state);
    return epsilon_edges == 0 ? all : all.first(all.size() - epsilon_row(state).size());
  }
  [[nodiscard]] std::span<const Edge> row_on(State state, Symbol symbol) const {
    const auto all = row(state);
    const auto* first = std::lower_bound(all.data(), all.data() + all.size(), Edge{symbol, 0});
    return {first, std::upper_bound(first, all.data() + all.size(), Edge{symbol, kNoState})};
  }

  [[nodiscard]] bool has_outputs() const { return !output_values.empty(); }
  // Sorted. A state that has any is final.
  [[nodiscard]] OutputSpan outputs(State state) const {
    if (output_offsets.empty()) return {};
    return {output_values.data() + output_offsets[state],
            output_values.data() + output_offsets[state + 1]};
  }

  [[nodiscard]] Graph copy() const;

  // Appends the outputs of a state, which may be one of this graph's.
  void add_outputs_of(const Graph& other, State state) {
    if (!other.has_outputs()) return;
    reporting = other.reporting;
    output_values.reserve(output_values.size() + other.outputs(state).size());
    output_values.append(other.outputs(state));
  }
  // For a graph with the same states, and no outputs so far.
  void copy_outputs_of(const Graph& other);
  // Makes a new state of the edges and outputs that were appended since the last one, in any order.
  void close_row(bool final);

  Symbol symbols;
  Buffer<std::uint32_t> offsets;
  Buffer<Edge> edges;
  std::vector<State> initial;  // sorted
  Buffer<Word> finals;
  std::uint64_t epsilon_edges = 0;
  Buffer<std::uint32_t> output_offsets;  // empty until there is an output
  Buffer<OutputValue> output_values;
  Reporting reporting;
};

// False if the edges were rising already, so that none is there twice.
inline bool sort_row(std::span<Edge> row) {
  // One comparison of words mispredicts less often than two of their halves.
  const auto as_word = [](Edge edge) { return Word{edge.symbol} << 32 | edge.target; };
  if (std::ranges::adjacent_find(row, std::greater_equal<>(), as_word) == row.end()) return false;
  governed_sort(row.begin(), row.end(),
                [&](Edge left, Edge right) { return as_word(left) < as_word(right); });
  return true;
}

// Its edges point the other way, and initial and final states change places. It has no outputs.
Graph reversed(const Graph& graph);
Graph reversed(const Graph& graph, Team& team);

// Throws LimitError if an NFA of this size cannot be numbered, or has no room in memory.
void require_room_for_nfa(std::uint64_t states, std::uint64_t edges);

Nfa make_nfa(Alphabet alphabet, Graph graph, std::vector<std::string> state_names = {});

template <class Values>
void sort_unique(Values& values) {
  if (!std::is_sorted(values.begin(), values.end())) governed_sort(values.begin(), values.end());
  values.resize(std::unique(values.begin(), values.end()) - values.begin());
}

}  // namespace powerset::detail
