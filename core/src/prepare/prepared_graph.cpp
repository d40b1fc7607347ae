#include "prepare/prepared_graph.hpp"

#include "automata/nfa_data.hpp"
#include "prepare/epsilon_free.hpp"
#include "prepare/symbol_classes.hpp"
#include "prepare/twins.hpp"

namespace powerset::detail {

PreparedGraph::PreparedGraph(const Nfa& nfa, Team& team, Word hash_mask)
    : team_(team), classes_(find_symbol_classes(ranged(nfa).graph(), hash_mask)) {
  const Graph& graph = ranged(nfa).graph();
  if (classes_.count < graph.symbols) {
    replace_by(with_one_symbol_a_class(graph, classes_));
  } else {
    use(graph);
  }
  if (const Spelling* spelling = spelling_of(nfa)) {
    const auto of_range =
        std::exchange(classes_.of_symbol, std::vector<Symbol>(spelling->alphabet.size()));
    for (Symbol range = 0; range < of_range.size(); ++range) {
      for (const Symbol symbol : spelling->parts[range])
        classes_.of_symbol[symbol] = of_range[range];
    }
  }
}

void PreparedGraph::use(const Graph& graph) {
  graph_ = &graph;
  survey_ = survey_graph(graph, team_);
}

State PreparedGraph::merge_twins() {
  const State before = graph_->size();
  if (auto merged = detail::merge_twins(*graph_)) replace_by(std::move(*merged));
  return before - graph_->size();
}

void PreparedGraph::fold_epsilon(std::uint64_t budget) {
  if (graph_->epsilon_edges == 0) return;
  auto folded = detail::fold_epsilon(*graph_, survey_, budget);
  if (!folded) return;
  unfolded_ = graph_;
  replace_by(std::move(*folded));
}

void PreparedGraph::undo_folding() {
  if (unfolded_ != nullptr) use(*std::exchange(unfolded_, nullptr));
}

}  // namespace powerset::detail
