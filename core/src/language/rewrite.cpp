// The operations on one NFA's own states and edges.
#include "automata/closure.hpp"
#include "bisimulation/quotient.hpp"
#include "language/numeration.hpp"
#include "language/shapes.hpp"
#include "powerset/language.hpp"
#include "prepare/survey.hpp"
#include "system/governor.hpp"

namespace powerset {
namespace {

Nfa with_edges_reversed(const Nfa& nfa, const Options& /*options*/) {
  return make_nfa(detail::in_other_order(nfa.alphabet()), detail::reversed(nfa.graph()),
                  detail::copied_state_names(nfa));
}

Nfa with_epsilon_removed(const Nfa& nfa, const Options& options) {
  detail::Governor governor(options);
  return remove_epsilon_under(nfa, governor);
}

Nfa trimmed_states(const Nfa& nfa, const Options& /*options*/) {
  const detail::StateMap map = useful_states(nfa.graph());
  std::vector<std::string> names;
  if (!detail::state_names(nfa).empty()) detail::reserve_more(names, map.size);
  for (State state = 0; state < detail::state_names(nfa).size(); ++state) {
    if (map.image[state] != kNoState) names.push_back(nfa.state_name(state));
  }
  return make_nfa(nfa.alphabet(), quotient(nfa.graph(), map), std::move(names));
}

Nfa with_sink_state(const Nfa& nfa, const Options& options) {
  const detail::Graph& graph = nfa.graph();
  detail::Governor governor(options);
  detail::Pacer pacer(governor);
  const State sink = graph.size();
  detail::Graph result(graph.symbols);
  result.initial = graph.initial.empty() ? std::vector{sink} : graph.initial;
  for (State state = 0; state < sink; ++state) {
    for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) {
      const auto row = graph.row_on(state, symbol);
      result.edges.append(row);
      if (row.empty()) result.edges.push_back({symbol, sink});
    }
    result.edges.append(graph.epsilon_row(state));
    result.add_outputs_of(graph, state);
    result.close_row(graph.is_final(state));
    pacer.step(graph.symbols);
  }
  if (result.edges.size() == graph.edges.size() && !graph.initial.empty()) return nfa;
  for (Symbol symbol = 0; symbol < graph.symbols; ++symbol) result.edges.push_back({symbol, sink});
  result.close_row(false);

  std::vector<std::string> names = detail::copied_state_names(nfa);
  if (!names.empty()) {
    std::string name = "sink";
    while (std::ranges::find(names, name) != names.end()) name += '_';
    names.push_back(name);
  }
  return make_nfa(nfa.alphabet(), std::move(result), std::move(names));
}

}  // namespace

// A state that only ε-edges lead to would become unreachable, so it is dropped.
Nfa detail::remove_epsilon_under(const Nfa& nfa, Governor& governor) {
  const Graph& graph = nfa.graph();
  if (graph.epsilon_edges == 0) return nfa;
  Team alone(1);
  const Survey survey = survey_graph(graph, alone);
  const std::vector<bool> keep(survey.entry.begin(), survey.entry.end());
  Pacer pacer(governor);
  Closure closure(graph);
  return restricted(nfa, keep, [&](State state, Vector<Edge>& edges) {
    const auto members = closure.of({&state, 1});
    for (const State member : members) {
      const auto row = graph.symbol_row(member);
      edges.insert(edges.end(), row.begin(), row.end());
    }
    pacer.step(members.size() + edges.size());
    return members;
  });
}

Nfa reverse(const Nfa& nfa) {
  detail::refuse_outputs(nfa, "reverse");
  return detail::by_ranges_covering(with_edges_reversed, detail::Effect::kKeepsCharacters, nfa);
}

Nfa trim(const Nfa& nfa) {
  return detail::by_ranges_covering(trimmed_states, detail::Effect::kKeepsLanguage, nfa);
}

Nfa remove_epsilon(const Nfa& nfa, const Options& options) {
  return detail::by_ranges_covering(with_epsilon_removed, detail::Effect::kKeepsLanguage, nfa,
                                    options);
}

Nfa complete(const Nfa& nfa, const Options& options) {
  return detail::by_ranges_covering(with_sink_state, detail::Effect::kKeepsLanguage, nfa, options);
}

}  // namespace powerset
