// minimize() with what the commands, the harness and the tests need beside its result.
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

// `on_status` gets a line about each method that `auto` has under way, a few times a second.
Minimized minimize_by(const Nfa& nfa, const std::string& algorithm, const Options& options,
                      const MinimizeTuning& tuning, MinimizeCounts& counts,
                      const StatusHandler& on_status = {});

}  // namespace powerset::detail
