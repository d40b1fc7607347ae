#include "automata/automaton_view.hpp"

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"

namespace powerset::detail {

AutomatonView::AutomatonView(const Dfa& dfa)
    : dfa_(&dfa), class_members_(dfa.data().classes.members()) {}

std::span<const State> AutomatonView::initial() const {
  static constexpr State kStart = 0;
  return nfa_ != nullptr ? nfa_->initial_states() : std::span(&kStart, 1);
}

Reporting AutomatonView::reporting() const {
  if (!has_outputs()) return {};
  return nfa_ != nullptr ? ranged(*nfa_).graph().reporting
                         : dfa_->data().rows.outputs().reporting();
}

bool AutomatonView::has_epsilon() const {
  return nfa_ != nullptr && ranged(*nfa_).graph().epsilon_edges != 0;
}

bool AutomatonView::has_edge_on(std::string_view symbol) const {
  const std::optional<Symbol> number = alphabet().find(symbol);
  if (!number) return false;
  if (nfa_ != nullptr) {
    const Nfa& kept = ranged(*nfa_);
    return std::ranges::count(kept.graph().edges, kept.alphabet().symbol_for(symbol).value_or(0),
                              &Edge::symbol) != 0;
  }
  for (State state = 0; state < size(); ++state) {
    if (dfa_->next(state, *number) != kNoState) return true;
  }
  return false;
}

bool AutomatonView::has_isolated_state() const {
  if (nfa_ == nullptr) return false;
  const Graph& graph = ranged(*nfa_).graph();
  std::vector<bool> reached(graph.size());
  for (const Edge edge : graph.edges) reached[edge.target] = true;
  for (const State state : graph.initial) reached[state] = true;
  for (State state = 0; state < graph.size(); ++state) {
    if (!reached[state] && !graph.is_final(state) && graph.row(state).empty()) return true;
  }
  return false;
}

bool AutomatonView::has_state_names() const {
  return nfa_ != nullptr && !state_names(*nfa_).empty();
}

std::string AutomatonView::state_name(State state) const {
  return nfa_ != nullptr ? nfa_->state_name(state) : std::string("q").append(std::to_string(state));
}

std::span<const Edge> AutomatonView::edges(State state, Buffer<Edge>& room) const {
  if (nfa_ != nullptr) {
    const Spelling* spelling = spelling_of(*nfa_);
    if (spelling == nullptr) return nfa_->edges(state);
    room.clear();
    append_parts(ranged(*nfa_).edges(state), spelling->parts, room);
    sort_unique(room);
    return room;
  }
  room.clear();
  append_edges(dfa_->data().rows, dfa_->data().classes, class_members_, state, room);
  return room;
}

void append_edges(const DfaRows& rows, const SymbolClasses& classes,
                  const std::vector<std::vector<Symbol>>& members, State state,
                  Buffer<Edge>& edges) {
  if (rows.dense()) {
    const State* targets = rows.dense_row(state);
    Edge* next = edges.extend(classes.of_symbol.size());
    Symbol symbol = 0;
    for (const Symbol symbol_class : classes.of_symbol) {
      *next = {symbol++, symbol_class == kNoClass ? kNoState : targets[symbol_class]};
      next += next->target != kNoState ? 1 : 0;
    }
    edges.resize(next - edges.data());
    return;
  }
  const std::size_t first = edges.size();
  for (const Edge arc : rows.sparse_row(state)) {
    for (const Symbol symbol : members[arc.symbol]) edges.push_back({symbol, arc.target});
  }
  if (!std::is_sorted(edges.begin() + first, edges.end()))
    std::sort(edges.begin() + first, edges.end());
}

}  // namespace powerset::detail
