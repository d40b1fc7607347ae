// An NFA's graph on its way to the search, with its survey. Each step gives a new graph that has
// the same DFA, and leaves the old one as it is. Copies share their data.
#pragma once

#include <memory>
#include <optional>

#include "automata/dfa_rows.hpp"
#include "prepare/survey.hpp"

namespace powerset::detail {

class PreparedGraph {
 public:
  static PreparedGraph referring_to(const Graph& graph, Team& team);
  static PreparedGraph owning(Graph graph, Team& team);

  [[nodiscard]] const Graph& graph() const { return *parts_->graph; }
  [[nodiscard]] const Survey& survey() const { return parts_->survey; }
  [[nodiscard]] std::size_t entries() const { return survey().entries(graph()); }

  // Both give nothing if there are no such twins.
  [[nodiscard]] std::optional<PreparedGraph> without_twins(Team& team) const;
  [[nodiscard]] std::optional<PreparedGraph> without_looping_twins(Team& team,
                                                                   Governor& governor) const;
  // Nothing if there are no ε-edges, or if folding them would take more than `budget` steps.
  [[nodiscard]] std::optional<PreparedGraph> folded(std::uint64_t budget, Team& team) const;

 private:
  struct Parts {
    Graph own;
    const Graph* graph = &own;
    Survey survey;
  };
  PreparedGraph(std::shared_ptr<Parts> parts, Team& team);

  std::shared_ptr<const Parts> parts_;
};

// The graph has one symbol for each class. It is the NFA's own if no two symbols are alike.
struct GroupedNfa {
  SymbolClasses classes;
  PreparedGraph prepared;
};

// Only the bits in `hash_mask` are kept of the hashes that group the symbols.
GroupedNfa group_symbols(const Nfa& nfa, Team& team, Word hash_mask = ~Word{0});

}  // namespace powerset::detail
