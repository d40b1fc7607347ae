// An NFA's graph on its way to the search. Each step leaves its DFA as it is.
//
// The graph has one symbol for each class of the NFA's symbols. Until a step changes something it
// is the NFA's own graph, and no copy.
#pragma once

#include <list>

#include "automata/dfa_rows.hpp"
#include "prepare/survey.hpp"

namespace powerset::detail {

class PreparedGraph {
 public:
  // Only the bits in `hash_mask` are kept of the hashes that group the symbols.
  PreparedGraph(const Nfa& nfa, Team& team, Word hash_mask = ~Word{0});
  PreparedGraph(const PreparedGraph&) = delete;
  PreparedGraph& operator=(const PreparedGraph&) = delete;
  ~PreparedGraph() = default;

  [[nodiscard]] const SymbolClasses& classes() const { return classes_; }
  [[nodiscard]] const Graph& graph() const { return *graph_; }
  [[nodiscard]] const Survey& survey() const { return survey_; }
  [[nodiscard]] std::size_t entries() const { return survey_.entries(*graph_); }

  // Returns the number of states that went.
  State merge_twins();
  // It does nothing if that would take more than `budget` steps.
  void fold_epsilon(std::uint64_t budget);
  void undo_folding();

 private:
  void use(const Graph& graph);
  void replace_by(Graph graph) { use(own_graphs_.emplace_back(std::move(graph))); }

  Team& team_;
  SymbolClasses classes_;
  std::list<Graph> own_graphs_;
  const Graph* graph_ = nullptr;
  const Graph* unfolded_ = nullptr;
  Survey survey_;
};

}  // namespace powerset::detail
