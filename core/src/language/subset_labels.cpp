#include "language/subset_labels.hpp"

#include "automata/automaton_view.hpp"
#include "automata/closure.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// The engine keeps keys and not subsets, so they are found again along the canonical search.
std::vector<std::string> subset_labels(const Nfa& nfa, const Dfa& dfa, const Options& options) {
  Governor governor(options);
  Pacer pacer(governor);
  Closure closure(nfa.graph());
  const AutomatonView view(dfa);
  std::vector<std::vector<State>> subsets;
  const auto add = [&](std::span<const State> states) {
    sort_unique(subsets.emplace_back(states.begin(), states.end()));
    pacer.step(1 + states.size());
  };
  add(closure.of(nfa.initial_states()));
  std::vector<std::string> labels;
  for (State state = 0; state < dfa.num_states(); ++state) {
    const std::vector<State> subset = std::move(subsets[state]);
    for (const Edge edge : view.edges(state)) {
      if (edge.target == subsets.size()) add(closure.after(subset, edge.symbol));
    }
    std::string label = "{";
    for (const State member : subset)
      label.append(label.size() > 1 ? ", " : "").append(nfa.state_name(member));
    labels.push_back(label + "}");
  }
  return labels;
}

}  // namespace powerset::detail
