// Words as people type and read them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "automata/nfa_data.hpp"

namespace powerset::cli {

// Whether a symbol is neither a character nor a set of them. Words then have spaces between
// symbols.
bool has_long_names(const Nfa& nfa);

// Replaces each minterm by one of its assignments to the variables of both automata.
std::vector<std::string> with_assignments(std::vector<std::string> names, const Nfa& first,
                                          const Nfa& second);

// The names of a word's symbols, as `accepts` reads them back.
std::string spelled_word(const std::vector<std::string>& names, bool has_long_names,
                         bool are_bytes);

}  // namespace powerset::cli
