#pragma once

#include <string>
#include <vector>

#include "powerset/determinize.hpp"

namespace powerset::detail {

// For each state of the NFA's DFA, its subset as "{q0, q2}".
std::vector<std::string> subset_labels(const Nfa& nfa, const Dfa& dfa, const Options& options);

}  // namespace powerset::detail
