// What a search passes over before and after a match.
#pragma once

#include "powerset/regex.hpp"
#include "regex/syntax_tree.hpp"

namespace powerset::detail {

// Adds a node for any text. The patterns must be in the tree already.
NodeId add_surroundings(SyntaxTree& tree, const PatternOptions& options);

}  // namespace powerset::detail
