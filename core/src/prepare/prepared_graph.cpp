#include "prepare/prepared_graph.hpp"

#include "automata/nfa_data.hpp"
#include "prepare/epsilon_free.hpp"
#include "prepare/symbol_classes.hpp"
#include "prepare/twins.hpp"

namespace powerset::detail {

PreparedGraph::PreparedGraph(std::shared_ptr<Parts> parts, Team& team) {
  parts->survey = survey_graph(*parts->graph, team);
  parts_ = std::move(parts);
}

PreparedGraph PreparedGraph::referring_to(const Graph& graph, Team& team) {
  auto parts = std::make_shared<Parts>();
  parts->graph = &graph;
  return {std::move(parts), team};
}

PreparedGraph PreparedGraph::owning(Graph graph, Team& team) {
  auto parts = std::make_shared<Parts>();
  parts->own = std::move(graph);
  return {std::move(parts), team};
}

std::optional<PreparedGraph> PreparedGraph::without_twins(Team& team) const {
  auto merged = merge_twins(graph());
  if (!merged) return std::nullopt;
  return owning(std::move(*merged), team);
}

std::optional<PreparedGraph> PreparedGraph::without_looping_twins(Team& team,
                                                                  Governor& governor) const {
  auto merged = merge_looping_twins(graph(), team, governor);
  if (!merged) return std::nullopt;
  return owning(std::move(*merged), team);
}

std::optional<PreparedGraph> PreparedGraph::folded(std::uint64_t budget, Team& team) const {
  if (graph().epsilon_edges == 0) return std::nullopt;
  auto without_epsilon = fold_epsilon(graph(), survey(), budget);
  if (!without_epsilon) return std::nullopt;
  return owning(std::move(*without_epsilon), team);
}

GroupedNfa group_symbols(const Nfa& nfa, Team& team, Word hash_mask) {
  const Graph& graph = nfa.graph();
  SymbolClasses classes = find_symbol_classes(graph, hash_mask);
  PreparedGraph prepared =
      classes.count < graph.symbols
          ? PreparedGraph::owning(with_one_symbol_a_class(graph, classes), team)
          : PreparedGraph::referring_to(graph, team);
  return {std::move(classes), std::move(prepared)};
}

}  // namespace powerset::detail
