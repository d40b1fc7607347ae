#include "language/shapes.hpp"
#include "automata/closure.hpp"
#include "bisimulation/quotient.hpp"
#include "language/product.hpp"
#include "prepare/survey.hpp"

namespace powerset::detail {

// A state that only ε-edges lead to would become unreachable, so it is dropped.
Nfa remove_epsilon_under(const Nfa& nfa, Governor& governor) {
  const Graph& graph = nfa.graph();
  if (graph.epsilon_edges == 0) return nfa;
  Team alone(1);
  const Survey survey = survey_graph(graph, alone);
  Vector<State> number(graph.size());
  State kept = 0;
  for (State state = 0; state < graph.size(); ++state)
    number[state] = survey.entry[state] ? kept++ : kNoState;
  Pacer pacer(governor);
  Closure closure(graph);
  Graph result(graph.symbols);
  std::vector<std::string> names;
  if (!state_names(nfa).empty()) reserve_more(names, kept);
  for (State state = 0; state < graph.size(); ++state) {
    if (number[state] == kNoState) continue;
    bool is_final = false;
    for (const State member : closure.of({&state, 1})) {
      is_final = is_final || graph.is_final(member);
      result.add_outputs_of(graph, member);
      for (const Edge edge : graph.symbol_row(member))
        result.edges.push_back({edge.symbol, number[edge.target]});
      pacer.step(1 + graph.row(member).size());
    }
    result.close_row(is_final);
    if (!state_names(nfa).empty()) names.push_back(nfa.state_name(state));
  }
  for (const State state : graph.initial) result.initial.push_back(number[state]);
  return make_nfa(nfa.alphabet(), std::move(result), std::move(names));
}

Nfa without_epsilon(const Nfa& nfa) {
  if (nfa.data().graph.epsilon_edges == 0) return nfa;
  Governor governor;
  return remove_epsilon_under(nfa, governor);
}

Nfa trimmed_nfa(const Nfa& nfa) {
  const StateMap map = useful_states(nfa.graph());
  std::vector<std::string> names;
  if (!state_names(nfa).empty()) reserve_more(names, map.size);
  for (State state = 0; state < state_names(nfa).size(); ++state) {
    if (map.image[state] != kNoState) names.push_back(nfa.state_name(state));
  }
  return make_nfa(nfa.alphabet(), quotient(nfa.graph(), map), std::move(names));
}

Nfa with_one_start(const Nfa& nfa) {
  if (nfa.initial_states().size() == 1) return nfa;
  Assembly assembly(nfa.alphabet());
  const State start = assembly.add_state(assembly.add_part(nfa, {}), false);
  return std::move(assembly).finish({start});
}

std::optional<Nfa> with_runs_on(const Nfa& nfa, const Nfa& words) {
  struct WithSink {
    [[nodiscard]] std::span<const State> initial() const { return graph.initial; }
    [[nodiscard]] bool accepts(State state) const {
      return state != graph.size() && graph.is_final(state);
    }
    void for_each_next(State state, Symbol symbol, const std::function<void(State)>& visit) {
      const auto row =
          state != graph.size() ? graph.row_on(state, symbol) : std::span<const Edge>();
      for (const Edge edge : row) visit(edge.target);
      if (!row.empty() || symbol == kEpsilon) return;
      needs_sink = true;
      visit(graph.size());
    }

    const Graph& graph;
    bool needs_sink = false;
  } total{nfa.graph()};
  Governor governor;
  Graph pairs = reachable_pairs(words.graph(), total, governor).value_or(Graph());
  if (!total.needs_sink) return std::nullopt;
  return make_nfa(nfa.alphabet(), std::move(pairs));
}

Nfa with_every_symbol_on_an_edge(const Nfa& nfa) {
  const std::vector<bool> used = symbols_on_edges(nfa.graph());
  std::vector<Edge> loops;
  for (Symbol symbol = 0; symbol < used.size(); ++symbol) {
    if (!used[symbol]) loops.push_back({symbol, nfa.num_states()});
  }
  if (loops.empty()) return nfa;
  Assembly assembly(nfa.alphabet());
  auto initial = assembly.add_part(nfa, {});
  assembly.add_state_with(loops);
  return std::move(assembly).finish(std::move(initial));
}

std::vector<State> Assembly::add_part(const Nfa& part, const Exits& exits) {
  const State offset = size();
  assert(part.alphabet().size() <= alphabet_.size());
  for (State state = 0; state < part.num_states(); ++state) {
    for (const Edge edge : part.edges(state))
      graph_.edges.push_back({edge.symbol, offset + edge.target});
    if (part.is_final(state)) graph_.edges.append(exits.edges);
    if (exits.stay_final) graph_.add_outputs_of(part.graph(), state);
    graph_.close_row(part.is_final(state) && exits.stay_final);
  }
  std::vector<State> initial;
  for (const State state : part.initial_states()) initial.push_back(offset + state);
  return initial;
}

State Assembly::add_state(const std::vector<State>& targets, bool final) {
  for (const State target : targets) graph_.edges.push_back({kEpsilon, target});
  graph_.close_row(final);
  return size() - 1;
}

void Assembly::add_state_with(std::span<const Edge> edges) {
  graph_.edges.append(edges);
  graph_.close_row(false);
}

Nfa Assembly::finish(std::vector<State> initial) && {
  graph_.initial = std::move(initial);
  sort_unique(graph_.initial);
  return make_nfa(alphabet_, std::move(graph_));
}

}  // namespace powerset::detail
