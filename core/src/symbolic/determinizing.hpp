// From any diagram to its DFA, or to its minimal one.
#pragma once

#include "symbolic/subsets.hpp"

namespace powerset::detail::symbolic {

// In canonical form.
Diagram determinize_diagram(const Diagram& nfa, const DiagramJob& job);

}  // namespace powerset::detail::symbolic
