#include "symbolic/rewriting.hpp"

#include "symbolic/combine.hpp"
#include "symbolic/guards.hpp"

namespace powerset::detail::symbolic {
namespace {

Ref united_rows(Diagram& diagram, std::span<const State> states) {
  Vector<Ref> rows;
  for (const State state : states) rows.push_back(diagram.rows[state]);
  return diagram.add_choice_among(std::move(rows));
}

// Each final state below `end` gets this row too.
void go_on_after_finals(Diagram& diagram, State end, Ref row, bool stay_final) {
  for (State state = 0; state < end; ++state) {
    if (diagram.finals[state] == 0) continue;
    diagram.rows[state] = diagram.add_choice(diagram.rows[state], row);
    diagram.finals[state] = stay_final ? 1 : 0;
  }
}

// Marks all that the given leaves lead to, by visit_next(ref, visit).
template <class VisitNext>
RefValues<bool> reached_from(const Diagram& diagram, Vector<Ref> pending, VisitNext visit_next) {
  RefValues<bool> is_reached(diagram);
  is_reached[kNowhere] = true;
  for (const Ref ref : pending) is_reached[ref] = true;
  for (Pacer pacer; !pending.empty(); pacer.step()) {
    const Ref ref = pending.back();
    pending.pop_back();
    visit_next(ref, [&](Ref next) {
      if (!std::exchange(is_reached[next], true)) pending.push_back(next);
    });
  }
  return is_reached;
}

}  // namespace

Diagram concatenated(const Diagram& first, const Diagram& second) {
  Diagram both = united(first, second);
  const std::vector<State> later(both.initial.begin() + std::ssize(first.initial),
                                 both.initial.end());
  both.initial = first.initial;
  const bool may_end = std::ranges::any_of(later, [&](State own) { return both.finals[own] != 0; });
  go_on_after_finals(both, first.states(), united_rows(both, later), may_end);
  return both;
}

Diagram starred(const Diagram& diagram) {
  Diagram result = copy_of(diagram);
  const Ref again = united_rows(result, diagram.initial);
  go_on_after_finals(result, diagram.states(), again, true);
  result.initial = {result.add_state(again, true)};
  return result;
}

Diagram backwards(const Diagram& diagram) {
  Guarded guarded = guarded_edges(diagram);
  for (GuardedEdge& edge : guarded.edges) std::swap(edge.source, edge.target);
  governed_sort(guarded.edges.begin(), guarded.edges.end());
  Diagram result{diagram.variables, {}, {}, Buffer<std::uint8_t>(diagram.states())};
  for (const State state : diagram.initial) result.finals[state] = 1;
  for (State state = 0; state < diagram.states(); ++state) {
    if (diagram.finals[state] != 0) result.initial.push_back(state);
  }
  set_rows(result, guarded);
  return result;
}

Diagram with_sink(const Diagram& diagram) {
  const State sink = diagram.states();
  EdgeFinder finder(diagram);
  Guarded guarded;
  bool is_needed = diagram.initial.empty();
  for (State state = 0; state < sink; ++state) {
    std::vector<Ref> guards{kNowhere};
    for (const GuardedEdge& edge : finder.edges_of(state)) {
      guarded.edges.push_back(edge);
      guards.push_back(edge.guard);
    }
    const Ref missing = finder.guards().negated(finder.guards().any_of(guards));
    if (missing != kNowhere) guarded.edges.push_back({state, sink, missing});
    is_needed = is_needed || missing != kNowhere;
  }
  Diagram result = copy_of(diagram);
  if (!is_needed) return result;
  result.add_state(kNowhere, false);
  if (result.initial.empty()) result.initial = {sink};
  guarded.edges.push_back({sink, sink, kHolds});
  guarded.guards = std::move(finder.guards()).finish();
  set_rows(result, guarded);
  return result;
}

StateMap useful_states(const Diagram& diagram) {
  Vector<Ref> starts(diagram.initial.size());
  std::ranges::transform(diagram.initial, starts.begin(), leaf_of);
  const RefValues<bool> is_reached = reached_from(diagram, starts, [&](Ref ref, auto visit) {
    if (is_leaf(ref)) return visit(diagram.rows[state_of(ref)]);
    visit(diagram.nodes[ref].low);
    visit(diagram.nodes[ref].high);
  });
  Vector<Ref> ends;
  for (State state = 0; state < diagram.states(); ++state) {
    if (diagram.finals[state] != 0) ends.push_back(leaf_of(state));
  }
  const Users users(diagram);
  const RefValues<bool> is_live = reached_from(
      diagram, ends, [&](Ref ref, auto visit) { std::ranges::for_each(users.of(ref), visit); });
  StateMap map;
  for (State state = 0; state < diagram.states(); ++state)
    map.image.push_back(is_reached[leaf_of(state)] && is_live[leaf_of(state)] ? map.size++
                                                                              : kNoState);
  return map;
}

Diagram restricted(const Diagram& diagram, const StateMap& map) {
  RefValues<Ref> copies(diagram);
  copies[kNowhere] = kNowhere;
  for (State state = 0; state < diagram.states(); ++state)
    copies[leaf_of(state)] = map.image[state] == kNoState ? kNowhere : leaf_of(map.image[state]);
  NodeMaker maker;
  for (Ref ref = 0; ref < diagram.nodes.size(); ++ref) {
    const auto [variable, low, high] = diagram.nodes[ref];
    copies[ref] = maker.make(variable, copies[low], copies[high]);
  }
  Diagram result{diagram.variables};
  for (State state = 0; state < diagram.states(); ++state) {
    if (map.image[state] != kNoState)
      result.add_state(copies[diagram.rows[state]], diagram.finals[state] != 0);
  }
  for (const State state : diagram.initial) {
    if (map.image[state] != kNoState) result.initial.push_back(map.image[state]);
  }
  result.nodes = reachable_nodes(maker.nodes(), result.rows);
  return result;
}

}  // namespace powerset::detail::symbolic
