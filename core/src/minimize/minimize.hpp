// The minimal DFA of a graph, by one algorithm or by a race of them.
#pragma once

#include "minimize/effort.hpp"

namespace powerset::detail {

struct Minimized {
  Dfa dfa;
  std::string winner;  // the algorithm that gave it
};

std::vector<std::string_view> minimizer_names();

// `auto`, as a step of a runner in another race. The variant must go by layers.
Dfa minimize_under(const Nfa& nfa, const Options& options);

Minimized minimize_by(const Nfa& nfa, const std::string& algorithm, const Options& options,
                      const MinimizeTuning& tuning, MinimizeCounts& counts);
// Afterwards.
void note_phases(MinimizeCounts& counts, std::string_view winner, Statistics& statistics);
// The minimal DFA by `auto`, as an operand of a further step. It has no sink.
Nfa minimal_nfa(const Nfa& nfa, Options options);
Dfa minimize_dfa(const Dfa& dfa, const Options& options, Governor& governor);

}  // namespace powerset::detail
