#pragma once

#include <string>
#include <vector>

#include "powerset/automata.hpp"

namespace powerset::detail {

// Some of the NFA's words, as the names of their symbols: a shortest one, and others with detours.
// They are the same on every run. There are none if the language is empty.
std::vector<std::vector<std::string>> sample_words(const Nfa& nfa, std::size_t count);

}  // namespace powerset::detail
