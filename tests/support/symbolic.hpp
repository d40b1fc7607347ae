// Words and options for automata over variables.
#pragma once

#include "support/reading.hpp"
#include "support/variants.hpp"
#include "symbolic/form.hpp"
#include "symbolic/subsets.hpp"

namespace powerset::test {

inline bool accepts_word(const Nfa& nfa, const Names& word) {
  return nfa.accepts_named(std::vector<std::string_view>(word.begin(), word.end()));
}

inline Options on_diagrams(int threads, const std::string& variant = "auto") {
  return options_for(variant, threads, {{"symbolic", "yes"}});
}
inline Options on_minterms() { return options_for("auto", 1, {{"symbolic", "no"}}); }

// The search on diagrams alone.
inline Dfa by_diagrams(const Nfa& nfa, const Options& options, const Tuning& tuning,
                       bool minimizes = false) {
  namespace symbolic = detail::symbolic;
  const detail::Governor governor(options);
  symbolic::Budget budget(INT64_MAX);
  detail::Statistics statistics;
  return symbolic::dfa_of(symbolic::determinize_diagram(
      *symbolic::diagram_of(nfa), {options, tuning, budget, statistics, minimizes}));
}

}  // namespace powerset::test
