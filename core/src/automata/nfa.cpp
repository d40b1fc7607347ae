#include "automata/graph.hpp"
#include "automata/matcher.hpp"

namespace powerset {

Nfa::Nfa(std::shared_ptr<const detail::NfaData> data) : data_(std::move(data)) {}

const Alphabet& Nfa::alphabet() const { return data_->alphabet; }
const detail::Graph& Nfa::graph() const { return data_->graph; }
State Nfa::num_states() const { return graph().size(); }
std::uint64_t Nfa::num_transitions() const { return graph().edges.size(); }
std::span<const State> Nfa::initial_states() const { return graph().initial; }
bool Nfa::is_final(State state) const { return graph().is_final(state); }
std::span<const Edge> Nfa::edges(State state) const { return graph().row(state); }

std::string Nfa::state_name(State state) const {
  if (!data_->state_names.empty()) return data_->state_names[state];
  return std::string("q").append(std::to_string(state));
}

bool Nfa::accepts(std::span<const Symbol> word) const {
  return detail::Matcher(graph()).accepts(word);
}

}  // namespace powerset
