// Words and options for automata over variables.
#pragma once

#include "support/reading.hpp"
#include "support/variants.hpp"

namespace powerset::test {

inline bool accepts_word(const Nfa& nfa, const Names& word) {
  return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
}

inline Options on_diagrams(int threads, const std::string& variant = "auto") {
  return options_for(variant, threads, {{"symbolic", "yes"}});
}
inline Options on_minterms() { return options_for("auto", 1, {{"symbolic", "no"}}); }

}  // namespace powerset::test
