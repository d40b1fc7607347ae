// Intersection, difference and complement, as steps of some larger work under one governor.
#pragma once

#include "determinize/job.hpp"

namespace powerset::detail {

// The two have the same alphabet.
Nfa intersect_under(const Nfa& first, const Nfa& second, const Options& options,
                    Governor& governor);
Nfa difference_under(const Nfa& first, const Nfa& second, const Options& options);
Dfa complement_under(const Nfa& nfa, const Options& options, Governor& governor);

}  // namespace powerset::detail
