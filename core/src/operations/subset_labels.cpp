// Which subset each state of a DFA is.

#include "automata/canonical.hpp"
#include "automata/closure.hpp"
#include "automata/nfa_data.hpp"
#include "powerset/language.hpp"
#include "system/governor.hpp"

namespace powerset {

// The engine keeps keys and not subsets, so they are found again along the canonical search.
std::vector<std::string> subset_labels(const Nfa& nfa, const Dfa& dfa, const Options& options) {
  detail::Governor governor(options);
  detail::Pacer pacer(governor);
  detail::Closure closure(nfa.graph());
  // A diagram's DFA has minterms of its own, but numbers its states as that of the listing does.
  const Dfa alike =
      detail::is_diagram(nfa) ? determinize(nfa.data().diagram->listed_nfa(), options).dfa : dfa;
  std::vector<std::vector<State>> subsets;
  const auto add = [&](std::span<const State> states) {
    detail::sort_unique(subsets.emplace_back(states.begin(), states.end()));
    pacer.step(1 + states.size());
  };
  add(closure.of(nfa.initial_states()));
  std::vector<std::string> labels;
  for (State state = 0; state < dfa.num_states(); ++state) {
    const std::vector<State> subset = std::move(subsets[state]);
    for (Symbol symbol = 0; symbol < alike.alphabet().size(); ++symbol, pacer.step()) {
      if (alike.next(state, symbol) == subsets.size()) add(closure.after(subset, symbol));
    }
    std::string label = "{";
    for (const State member : subset)
      label.append(label.size() > 1 ? ", " : "").append(nfa.state_name(member));
    labels.push_back(label + "}");
  }
  return labels;
}

}  // namespace powerset
