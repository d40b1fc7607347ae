// The facts about a graph that one pass over its edges finds.
//
// An entry is a state that is initial or the target of an edge on a symbol. Every subset is the
// closure of its entries, so the entries alone identify it. In a graph without ε-edges, all states
// count.
#pragma once

#include <span>

#include "automata/closure.hpp"
#include "automata/graph.hpp"
#include "system/team.hpp"

namespace powerset::detail {

struct Survey {
  [[nodiscard]] bool is_entry(State state) const { return entry.empty() || entry[state] != 0; }
  [[nodiscard]] std::size_t entries(const Graph& graph) const {
    return entry.empty() ? graph.size() : std::ranges::count(entry, 1);
  }

  // The sorted entries of the closure of `seeds`, which are entries.
  void key_members(Closure& closure, std::span<const State> seeds, Buffer<State>& members) const;

  bool deterministic = false;
  bool forward = false;  // every edge leads to a higher number, so there is no cycle
  // An ε-edge leads to an entry. If none does, a move's targets are its key without any closure.
  bool epsilon_reaches_entries = false;
  Buffer<std::uint8_t> entry;
};

Survey survey_graph(const Graph& graph, Team& team);

// Whether none of the states in [begin, end) has a symbol twice.
bool has_one_edge_a_symbol(const Graph& graph, std::size_t begin, std::size_t end);

}  // namespace powerset::detail
