// An NFA without its names, in compressed rows. A row is sorted by symbol and then by target, has
// no edge twice, and so ends with its ε-edges.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "system/bits.hpp"
#include "system/buffer.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

inline constexpr std::uint64_t kMostNfaStates = 2'000'000'000;
inline constexpr std::uint64_t kMostNfaEdges = 4'000'000'000;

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

  [[nodiscard]] Graph copy() const;

  // Makes a new state of the edges that were appended since the last one, in any order.
  void close_row(bool final);

  Symbol symbols;
  Buffer<std::uint32_t> offsets;
  Buffer<Edge> edges;
  std::vector<State> initial;  // sorted
  Buffer<Word> finals;
  std::uint64_t epsilon_edges = 0;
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

// Its edges point the other way, and initial and final states change places.
Graph reversed(const Graph& graph);

// Throws LimitError if an NFA of this size cannot be numbered, or has no room in memory.
void require_room_for_nfa(std::uint64_t states, std::uint64_t edges);

Nfa make_nfa(Alphabet alphabet, Graph graph, std::vector<std::string> state_names = {});

template <class Values>
void sort_unique(Values& values) {
  if (!std::is_sorted(values.begin(), values.end())) governed_sort(values.begin(), values.end());
  values.resize(std::unique(values.begin(), values.end()) - values.begin());
}

}  // namespace powerset::detail
