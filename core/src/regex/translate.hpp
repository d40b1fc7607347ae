// From a syntax tree to an NFA: settles the alphabet, computes the Boolean operators, constructs.
#pragma once

#include <memory>

#include "powerset/regex.hpp"
#include "regex/syntax_tree.hpp"

namespace powerset::detail {

// Throws InputError for a bad value.
void check_options(const PatternOptions& options);

Nfa translate(const SyntaxTree& tree, NodeId root, const PatternOptions& pattern_options,
              const Options& options);

}  // namespace powerset::detail
