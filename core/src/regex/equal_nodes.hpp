// Rules often repeat a look-around, such as a word boundary, and its DFA is then needed only once.
#pragma once

#include "regex/syntax_tree.hpp"

namespace powerset::detail {

// For each node, the first one that has the same shape and the same sets of symbols.
Vector<NodeId> first_equal_nodes(const SyntaxTree& tree);

}  // namespace powerset::detail
