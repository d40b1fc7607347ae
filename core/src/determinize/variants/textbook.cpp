// The subset construction as books give it: whole ε-closed sets in an ordered map, one symbol at a
// time. It is the oracle for the other variants, so it shares none of their code.
#include <map>
#include <set>

#include "determinize/job.hpp"

namespace powerset::detail {
namespace {

using Subset = std::vector<State>;

Subset closed_subset(const Nfa& nfa, std::set<State> states) {
  std::vector<State> pending(states.begin(), states.end());
  while (!pending.empty()) {
    const State state = pending.back();
    pending.pop_back();
    for (const Edge edge : nfa.edges(state)) {
      if (edge.symbol == kEpsilon && states.insert(edge.target).second) {
        pending.push_back(edge.target);
      }
    }
  }
  return {states.begin(), states.end()};
}

}  // namespace

RawDfa determinize_textbook(Job& job) {
  job.governor.switches().refuse_forced(
      {Step::kCopy, Step::kDirect, Step::kClasses, Step::kTwins, Step::kFolding, Step::kSets,
       Step::kRows, Step::kScreening, Step::kAhead, Step::kHash},
      "the variant textbook has no such step");
  const Nfa& nfa = job.nfa;
  const Symbol symbols = nfa.alphabet().size();
  RawDfa dfa{SymbolClasses::singletons(symbols), DfaRows(symbols, false), 0, true};
  std::map<Subset, State> numbers;
  std::vector<const Subset*> subsets;
  const auto number = [&](std::set<State> states) {
    const auto [place, is_new] =
        numbers.emplace(closed_subset(nfa, std::move(states)), subsets.size());
    if (is_new) subsets.push_back(&place->first);
    job.governor.add_states(is_new ? 1 : 0);
    return place->second;
  };

  number({nfa.initial_states().begin(), nfa.initial_states().end()});
  while (dfa.rows.size() < subsets.size()) {
    bool accepting = false;
    std::map<Symbol, std::set<State>> moves;
    for (const State state : *subsets[dfa.rows.size()]) {
      accepting = accepting || nfa.is_final(state);
      for (const Edge edge : nfa.edges(state)) {
        if (edge.symbol != kEpsilon) moves[edge.symbol].insert(edge.target);
      }
    }
    std::vector<Edge> row;
    row.reserve(moves.size());
    for (auto& [symbol, targets] : moves) row.push_back({symbol, number(std::move(targets))});
    dfa.rows.append(row, accepting);
  }
  job.statistics.route.note("search");
  return dfa;
}

}  // namespace powerset::detail
