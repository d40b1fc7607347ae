#include "inclusion/unshared.hpp"

#include "bisimulation/bisimulation.hpp"
#include "bisimulation/bundles.hpp"

namespace powerset::detail {

SharedStates::SharedStates(const Nfa& first, const Nfa& second, Team& team, Governor& governor)
    : sides_{first, second}, is_shared_(std::size_t{first.num_states()} + second.num_states()) {
  const Graph both = bundled({&first.graph(), &second.graph()});
  const StateMap forwards = bisimilar_states(both, team, governor);
  const StateMap backwards = backward_bisimilar_states(both, team, governor);
  Vector<std::pair<Word, State>> kinds(both.size());
  for (State state = 0; state < both.size(); ++state)
    kinds[state] = {Word{forwards.image[state]} << 32 | backwards.image[state], state};
  governed_sort(kinds.begin(), kinds.end());
  for (std::size_t begin = 0, end = 0; begin < kinds.size(); begin = end) {
    while (end < kinds.size() && kinds[end].first == kinds[begin].first) ++end;
    if (kinds[begin].second >= first.num_states() || kinds[end - 1].second < first.num_states())
      continue;
    for (std::size_t index = begin; index < end; ++index) is_shared_[kinds[index].second] = 1;
  }
}

Nfa SharedStates::rest_of(Side side) const {
  const Nfa& nfa = sides_.at(static_cast<std::size_t>(side));
  const State base = side == Side::kFirst ? 0 : sides_[0].num_states();
  StateMap kept{Buffer<State>(nfa.num_states())};
  for (State state = 0; state < nfa.num_states(); ++state)
    kept.image[state] = is_shared_[base + state] != 0 ? kNoState : kept.size++;
  const Graph rest = quotient(nfa.graph(), kept);
  return make_nfa(nfa.alphabet(), quotient(rest, useful_states(rest)));
}

}  // namespace powerset::detail
