// A diagram as the rows of an Nfa or a Dfa.
#pragma once

#include "automata/nfa_data.hpp"
#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

using SharedDiagram = std::shared_ptr<const Diagram>;

Nfa nfa_of(Diagram diagram, std::vector<std::string> state_names = {});
Dfa dfa_of(Diagram canonical);

// For an automaton over variables: its own, or one made from its graph, without the outputs. That
// keeps the states' numbers unless there are ε-edges.
SharedDiagram diagram_of(const Nfa& nfa);
// In canonical form.
SharedDiagram diagram_of(const Dfa& dfa);

}  // namespace powerset::detail::symbolic
