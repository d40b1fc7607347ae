// A class of characters is dozens of edges between the same two states. A bundle stands for them
// all.
#pragma once

#include <initializer_list>

#include "automata/graph.hpp"

namespace powerset::detail {

// A symbol beyond the graphs' own stands for a smaller bundle and one more symbol.
struct Bundle {
  Symbol smaller;
  Symbol added;
};

// The graphs side by side, with one edge for each pair of states that symbols join. Its symbol is
// the number of the set of those symbols. States that are bisimilar there are so in the graphs too.
Graph bundled(std::initializer_list<const Graph*> graphs, std::vector<Bundle>* bundles = nullptr);

}  // namespace powerset::detail
