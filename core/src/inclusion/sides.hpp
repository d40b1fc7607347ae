// Two NFAs as one graph without ε-edges, so that one subset can hold states of both.
#pragma once

#include <array>

#include "automata/graph.hpp"
#include "reduce/bit_matrix.hpp"
#include "subsets/families/sparse_sets.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

enum class Side : std::uint8_t { kFirst, kSecond };
inline constexpr std::array kBothSides = {Side::kFirst, Side::kSecond};

// What a subset holds of the side whose words are in question, and of the side that should cover
// them.
struct Pair {
  SparseSet own;
  SparseSet other;
};

struct Sides {
  [[nodiscard]] Side side_of(State state) const {
    return state < boundary ? Side::kFirst : Side::kSecond;
  }
  [[nodiscard]] Pair split(SparseSet members, Side own) const;
  [[nodiscard]] Sides backwards() const { return {reversed(graph), boundary, symbol_of}; }

  Graph graph;
  State boundary;  // the second side starts here, on a word of its own
  // The graph has one symbol for each class. This is the first of each, in ascending order.
  std::vector<Symbol> symbol_of;
  // The other states that each one simulates. No two reachable states of one side simulate each
  // other.
  std::optional<BitMatrix> below{};
};

// The two have the same alphabet.
Sides side_by_side(const Nfa& first, const Nfa& second, Governor& governor);

struct BisimilarSides {
  Sides sides;                     // trimmed, and with the bisimilar states of each side merged
  std::array<bool, 2> is_covered;  // each initial state of that side has its like on the other
};
BisimilarSides by_bisimulation(const Sides& sides, Team& team, Governor& governor);

// Sets `below`, unless the matrix would not fit.
void add_simulation(Sides& sides, std::uint64_t budget, Team& team, Governor& governor);

}  // namespace powerset::detail
