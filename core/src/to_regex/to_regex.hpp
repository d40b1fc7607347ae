// The methods of to_regex(). Each gets a trimmed NFA with at least one state.
#pragma once

#include <map>

#include "powerset/regex.hpp"
#include "system/governor.hpp"
#include "to_regex/terms.hpp"

namespace powerset::detail {

struct RegexJob {
  // The term for all edges from the state to each of its targets.
  std::map<State, Term> direct_terms(State state);

  const Nfa& nfa;
  std::uint64_t max_length;
  Pacer pacer;
  Terms terms{};
};

Term by_elimination(RegexJob& job);
Term by_kleene(RegexJob& job);

// Each symbol is printed as it is.
std::string pattern_of(const Nfa& nfa, const ToRegexOptions& options, Governor& governor);

}  // namespace powerset::detail
