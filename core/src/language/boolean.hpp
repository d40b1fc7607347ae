// Intersection and complement, as steps of some larger work under one governor.
#pragma once

#include "powerset/automata.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

// A product of no more pairs than this has exactly the reachable ones as its states.
inline constexpr std::size_t kFewPairs = 1 << 14;

// The two have the same alphabet.
Nfa intersect_under(const Nfa& first, const Nfa& second, Governor& governor);
Dfa complement_under(const Nfa& nfa, const Options& options, Governor& governor);

}  // namespace powerset::detail
