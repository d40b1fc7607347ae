#include "matching/match_plan.hpp"

#include "automata/components.hpp"
#include "determinize/plan/choice.hpp"
#include "prepare/symbol_classes.hpp"

namespace powerset::detail {
namespace {

// A matcher cannot wait to see what twins on loops would gain, so it goes by the number of loops.
bool has_many_loops(const Graph& graph) {
  constexpr std::size_t kMany = 64;
  const Components components(graph, Components::kOfAllEdges);
  std::size_t loops = 0;
  for (std::size_t index = 0; index < components.size(); ++index) {
    const State state = components[index].front();
    const bool is_loop = components[index].size() > 1 ||
                         std::ranges::count(graph.row(state), state, &Edge::target) != 0;
    loops += is_loop ? 1 : 0;
  }
  return loops >= kMany;
}

PreparedGraph as_it_is(Graph graph) {
  Team alone(1);
  return PreparedGraph::owning(std::move(graph), alone);
}

// A step costs as much as its subset has members, so twins and ε-edges are worth removing.
PreparedGraph prepared_for_matching(Graph graph) {
  Governor governor;  // without the caller's switches
  Team alone(1);
  PreparedGraph prepared = as_it_is(std::move(graph));
  if (prepared.survey().deterministic || prepared.graph().initial.empty()) return prepared;
  prepared = prepared.without_twins(alone).value_or(prepared);
  if (has_many_loops(prepared.graph()))
    prepared = prepared.without_looping_twins(alone, governor).value_or(prepared);
  auto folded = folded_if_cheap(prepared, alone);
  return folded ? (*folded).without_twins(alone).value_or(*folded) : prepared;
}

}  // namespace

MatchPlan::MatchPlan(const Nfa& nfa)
    : original_size_(nfa.graph().size() + nfa.graph().edges.size()),
      classes_(find_symbol_classes(nfa.graph(), ~Word{0})),
      prepared_(prepared_for_matching(bundled({&nfa.graph()}, &bundles_))) {
  add_rows();
}

MatchPlan::MatchPlan(const MatchPlan& other, Graph graph)
    : original_size_(other.original_size_),
      classes_(other.classes_),
      bundles_(other.bundles_),
      prepared_(as_it_is(std::move(graph))) {
  add_rows();
}

std::vector<Move> MatchPlan::runs_of(Symbol bundle) const {
  const std::size_t symbols = classes_.of_symbol.size();
  std::vector<Symbol> own;
  for (; bundle >= symbols; bundle = bundles_[bundle - symbols].smaller)
    own.push_back(column_of(bundles_[bundle - symbols].added));
  own.push_back(column_of(bundle));
  sort_unique(own);
  std::vector<Move> runs;
  for (const Symbol column : own) {
    if (runs.empty() || runs.back().first + runs.back().count != column)
      runs.push_back({column, 0, 0});
    ++runs.back().count;
  }
  return runs;
}

void MatchPlan::add_rows() {
  constexpr std::ptrdiff_t kMostScanned = 4;
  Vector<std::vector<Move>> runs(graph().symbols);
  Pacer pacer;
  for (State state = 0; state < graph().size(); ++state) {
    const std::size_t begin = moves_.size();
    for (const Edge edge : graph().symbol_row(state)) {
      if (runs[edge.symbol].empty()) runs[edge.symbol] = runs_of(edge.symbol);
      for (const Move run : runs[edge.symbol])
        moves_.push_back({run.first, run.count, edge.target});
    }
    if (moves_.size() > kMostNfaEdges)
      throw LimitError("the matcher passes the limit of 4 billion edges");
    habits_.push_back(habit_of({moves_.data() + begin, moves_.end()}, stop_column()));
    Move* sorted =
        std::partition(moves_.data() + begin, moves_.end(), [](Move own) { return own.count > 1; });
    if (moves_.end() - sorted <= kMostScanned) sorted = moves_.end();
    governed_sort(sorted, moves_.end());
    rows_.push_back(
        {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(sorted - moves_.data())});
    pacer.step(1 + moves_.size() - begin);
  }
  rows_.push_back({static_cast<std::uint32_t>(moves_.size()), 0});
}

void MatchPlan::move(std::span<const State> states, Symbol column, Buffer<State>& targets) const {
  const Move* const moves = moves_.data();
  const Habit* const habits = habits_.data();
  std::size_t count = 0;
  targets.reserve(states.size());
  for (const State state : states) {
    if (const Habit& habit = habits[state]; habit.holds_on(column)) {
      targets.data()[count] = habit.target;
      count += habit.targets;
      continue;
    }
    const auto [begin, sorted] = rows_[state];
    const Move* const end = moves + rows_[state + 1].begin;
    targets.reserve(count + (end - moves - begin) + states.size());
    State* const out = targets.data();
    for (const Move* own = moves + begin; own != moves + sorted; ++own) {
      out[count] = own->target;
      count += own->is_on(column) ? 1 : 0;
    }
    for (const Move* own = std::ranges::lower_bound(moves + sorted, end, column, {}, &Move::first);
         own != end && own->first == column; ++own)
      out[count++] = own->target;
  }
  targets.resize(count);
}

ByteColumns MatchPlan::columns_of(std::span<const std::optional<Symbol>> symbols) const {
  ByteColumns result;
  result.fill(stop_column());
  for (std::size_t byte = 0; const std::optional<Symbol>& symbol : symbols)
    result.at(byte++) = symbol ? column_of(*symbol) : stop_column();
  return result;
}

}  // namespace powerset::detail
