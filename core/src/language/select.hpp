// From an automaton with outputs to a plain one. No word has a value that no state has, but for 1
// in an automaton without outputs.
#pragma once

#include "powerset/automata.hpp"

namespace powerset::detail {

Nfa words_with_output(const Nfa& nfa, std::optional<std::int32_t> value, const Options& options);

}  // namespace powerset::detail
