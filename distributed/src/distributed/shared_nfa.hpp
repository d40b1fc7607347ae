#pragma once

#include <functional>

#include "distributed/world.hpp"
#include "powerset/automata.hpp"

namespace powerset::distributed {

// Rank 0 loads the NFA and sends it to the others, without its state names. So the input may be
// standard input, or a file that only rank 0 can see.
Nfa load_everywhere(World& world, const std::function<Nfa()>& load);

}  // namespace powerset::distributed
