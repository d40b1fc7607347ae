#include "automata/automaton_view.hpp"

#include "automata/canonical.hpp"
#include "automata/nfa_data.hpp"

namespace powerset::detail {

AutomatonView::AutomatonView(const Nfa& nfa) : nfa_(&nfa) {
  spell(symbols_on_edges(nfa.graph()));
  most_edges_ =
      is_as_kept_ ? nfa.graph().edges.size() : edges_on_parts(nfa.graph(), spelling_.parts);
}

AutomatonView::AutomatonView(const Dfa& dfa) : dfa_(&dfa) {
  // The columns do not depend on the method, so neither do the bytes that are written.
  std::vector<bool> has_column;
  for (const Symbol column : dfa.symbol_classes()) has_column.push_back(column != kNoClass);
  spell(has_column);
  classes_ = spelled_classes(dfa.data().classes, spelling_);
  class_members_ = classes_.members();
  most_edges_ = std::min<std::uint64_t>(dfa.data().transitions,
                                        size() * std::ranges::count(is_on_edge_, true));
}

void AutomatonView::spell(const std::vector<bool>& is_on_edge) {
  spelling_ = brief_spelling(kept_alphabet(), is_on_edge);
  is_as_kept_ = &alphabet().data() == &kept_alphabet().data();
  is_on_edge_.resize(alphabet().size());
  for (Symbol symbol = 0; symbol < is_on_edge.size(); ++symbol) {
    for (const Symbol part : spelling_.parts[symbol]) is_on_edge_[part] = is_on_edge[symbol];
  }
}

SymbolClasses spelled_classes(const SymbolClasses& classes, const Spelling& spelling) {
  SymbolClasses spelled{std::vector<Symbol>(spelling.alphabet.size(), kNoClass), classes.count};
  for (Symbol symbol = 0; symbol < spelling.parts.size(); ++symbol) {
    for (const Symbol part : spelling.parts[symbol])
      spelled.of_symbol[part] = classes.of_symbol[symbol];
  }
  return spelled;
}

std::span<const State> AutomatonView::initial() const {
  static constexpr State kStart = 0;
  return nfa_ != nullptr ? nfa_->initial_states() : std::span(&kStart, 1);
}

Reporting AutomatonView::reporting() const {
  if (!has_outputs()) return {};
  return nfa_ != nullptr ? nfa_->graph().reporting : dfa_->data().rows.outputs().reporting();
}

bool AutomatonView::has_epsilon() const {
  return nfa_ != nullptr && nfa_->graph().epsilon_edges != 0;
}

bool AutomatonView::has_isolated_state() const {
  if (nfa_ == nullptr) return false;
  const Graph& graph = nfa_->graph();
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
    if (is_as_kept_) return nfa_->edges(state);
    room.clear();
    append_parts(nfa_->edges(state), spelling_.parts, room);
    sort_unique(room);
    return room;
  }
  room.clear();
  append_edges(dfa_->data().rows, classes_, class_members_, state, room);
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
