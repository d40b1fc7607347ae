#include "symbolic/guards.hpp"

#include "symbolic/variables.hpp"

namespace powerset::detail::symbolic {
namespace {

// NOLINTBEGIN(misc-no-recursion): once for each variable

// Joins edges into one row. Those that exclude each other get a diagram without a choice, so that a
// DFA stays one. That diagram can be far larger than they are, so the work on it is bounded.
class RowJoiner {
 public:
  explicit RowJoiner(const Nodes& guards) : guards_(guards) {}

  Ref row_of(std::span<const GuardedEdge> edges) {
    constexpr std::int64_t kStepsForEachNode = 32;
    known_.clear();
    parts_.clear();
    for (const GuardedEdge& edge : edges) parts_.push_back(leading_to(edge.guard, edge.target));
    steps_left_ = kStepsForEachNode * static_cast<std::int64_t>(known_.size());
    for (std::size_t step = 1; step < parts_.size(); step *= 2) {
      for (std::size_t left = 0; left + step < parts_.size(); left += 2 * step) {
        known_.clear();
        has_failed_ = false;
        const Ref one = parts_[left];
        const Ref other = parts_[left + step];
        const Ref merged = disjoint_union(one, other);
        parts_[left] = has_failed_ ? maker_.choice(one, other) : merged;
      }
    }
    return parts_.empty() ? kNowhere : parts_[0];
  }

  // Without the nodes that were only needed on the way. It renumbers the rows.
  Nodes finish(Buffer<Ref>& rows) && { return reachable_nodes(maker_.nodes(), rows); }

 private:
  Ref leading_to(Ref guard, State target) {
    if (is_leaf(guard)) return guard == kHolds ? leaf_of(target) : kNowhere;
    return known_.remembered(guard, target, [&] {
      const Ref low = leading_to(guards_[guard].low, target);
      return maker_.make(guards_[guard].variable, low, leading_to(guards_[guard].high, target));
    });
  }

  Ref disjoint_union(Ref one, Ref other) {
    if (has_failed_ || one == other || std::max(one, other) == kNowhere)
      return std::min(one, other);
    const Nodes& nodes = maker_.nodes();
    const std::uint32_t top = std::min(nodes.variable_of(one), nodes.variable_of(other));
    has_failed_ = top == kNoVariable || nodes.variable_of(one) == kChoice ||
                  nodes.variable_of(other) == kChoice || --steps_left_ < 0;
    if (has_failed_) return kNowhere;
    return known_.remembered(one, other, [&] {
      const Ref low = disjoint_union(nodes.given(one, top, false), nodes.given(other, top, false));
      const Ref high = disjoint_union(nodes.given(one, top, true), nodes.given(other, top, true));
      return has_failed_ ? kNowhere : maker_.make(top, low, high);
    });
  }

  const Nodes& guards_;
  NodeMaker maker_;
  PairMap known_;
  Buffer<Ref> parts_;
  std::int64_t steps_left_ = 0;
  bool has_failed_ = false;
};

}  // namespace

Ref EdgeFinder::list_of(Ref ref, State source) {
  if (is_leaf(ref)) {
    if (ref != kNowhere) lists_.push_back({source, state_of(ref), kHolds});
    return close_list();
  }
  return list_numbers_.remembered(ref, 0, [&] {
    const Node node = diagram_.nodes[ref];
    const Ref lows = list_of(node.low, source);
    const Ref highs = list_of(node.high, source);
    std::size_t low = starts_[lows];
    std::size_t high = starts_[highs];
    const auto target_at = [&](std::size_t place, Ref list) {
      return place < starts_[list + 1] ? lists_[place].target : kNoState;
    };
    for (State next = 0;
         (next = std::min(target_at(low, lows), target_at(high, highs))) != kNoState;) {
      const Ref one = target_at(low, lows) == next ? lists_[low++].guard : kNowhere;
      const Ref other = target_at(high, highs) == next ? lists_[high++].guard : kNowhere;
      lists_.push_back({source, next,
                        node.variable == kChoice ? guards_.either(one, other)
                                                 : guards_.make(node.variable, one, other)});
    }
    return close_list();
  });
}
// NOLINTEND(misc-no-recursion)

Ref EdgeFinder::close_list() {
  starts_.push_back(lists_.size());
  return static_cast<Ref>(starts_.size() - 2);
}

std::span<const GuardedEdge> EdgeFinder::edges_of(State state) {
  list_numbers_.clear();
  lists_.clear();
  starts_.clear();
  starts_.push_back(0);
  const Ref list = list_of(diagram_.rows[state], state);
  return {lists_.data() + starts_[list], lists_.data() + starts_[list + 1]};
}

std::span<const GuardedEdge> EdgeJoiner::edges_of(State state, std::span<const Edge> row) {
  edges_.clear();
  for (const Edge edge : row) edges_.push_back({state, edge.target, of_symbol_[edge.symbol]});
  governed_sort(edges_.begin(), edges_.end());
  std::size_t count = 0;
  for (std::size_t next = 0; next < edges_.size(); parts_.clear()) {
    const State target = edges_[next].target;
    while (next < edges_.size() && edges_[next].target == target)
      parts_.push_back(edges_[next++].guard);
    edges_[count++] = {state, target, guards_.any_of(parts_)};
  }
  return {edges_.data(), count};
}

std::vector<Ref> copied_guards(const Letters& letters, const Variables& variables,
                               NodeMaker& maker) {
  const Places by_level = letters.are_minterms() ? all_places(letters.variables.size())
                                                 : places_by_level(letters.variables);
  const RefValues<Ref> copies =
      maker.copy(letters.nodes, 1,
                 new_levels(by_level, places_among(variables, letters.variables), variables));
  std::vector<Ref> guards = letters.guards;
  for (Ref& guard : guards) guard = copies[guard];
  return guards;
}

bool has_one_target_a_letter(const Diagram& diagram) {
  if (!has_choices(diagram)) return true;
  EdgeFinder finder(diagram);
  for (State state = 0; state < diagram.states(); ++state) {
    Ref taken = kNowhere;
    for (const GuardedEdge& edge : finder.edges_of(state)) {
      if (finder.guards().both(taken, edge.guard) != kNowhere) return false;
      taken = finder.guards().either(taken, edge.guard);
    }
  }
  return true;
}

void set_rows(Diagram& diagram, const Guarded& guarded) {
  RowJoiner joiner(guarded.guards);
  diagram.rows.clear();
  const GuardedEdge* next = guarded.edges.begin();
  for (State state = 0; state < diagram.finals.size(); ++state) {
    const GuardedEdge* const first = next;
    while (next != guarded.edges.end() && next->source == state) ++next;
    diagram.rows.push_back(joiner.row_of({first, next}));
  }
  diagram.nodes = std::move(joiner).finish(diagram.rows);
}

Guarded guarded_edges(const Diagram& diagram) {
  EdgeFinder finder(diagram);
  Guarded guarded;
  for (State state = 0; state < diagram.states(); ++state)
    guarded.edges.append(finder.edges_of(state));
  guarded.guards = std::move(finder.guards()).finish();
  return guarded;
}

}  // namespace powerset::detail::symbolic
