// The order in which a diagram tests its variables. It decides the diagram's size, and nothing
// else.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// Each level gets a new one, and they must rise. kChoice drops a variable.
Diagram relabelled(const Diagram& diagram, Variables variables, const Places& levels);

// The same automaton over these variables, and tested in their order. `places` says which of them
// each of its own becomes. Throws TooManyMinterms if that takes more nodes on the way.
Diagram over(const Diagram& diagram, const Variables& variables, const Places& places,
             std::size_t most_nodes = SIZE_MAX);

// Gives the joint variables the order of `kept`. Those that only `other` has go beside the ones
// that it shares.
void merge_orders(Variables& joint, const Variables& kept, const Variables& other);

// In the order of the larger one, unless the smaller would explode in it.
std::pair<Diagram, Diagram> on_joint_variables(const Diagram& first, const Diagram& second);

// In the order that is shown, unless it would be much larger there.
Diagram as_shown_if_small(const Diagram& diagram);

// Looks for a better order if its rows have grown far beyond those that it was made from.
void mend_order(Diagram& result, std::uint64_t operands_nodes_a_state);
inline std::uint64_t nodes_a_state(const Diagram& diagram) {
  return diagram.nodes.size() / std::max<State>(1, diagram.states());
}

}  // namespace powerset::detail::symbolic
