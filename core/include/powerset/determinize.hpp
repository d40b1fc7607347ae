// Subset construction.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "powerset/automata.hpp"
#include "powerset/errors.hpp"
#include "powerset/options.hpp"

namespace powerset {

// One thing that the call tried on its way to the DFA. The texts stay valid while the program runs.
// They are there to explain a run, and follow the engine from one release to the next.
struct RouteStep {
  std::string_view step;     // such as "direct", "twins" or "sets"
  std::string_view outcome;  // "done", "declined" or "restarted"; for "sets" and "rows", a value
  std::string_view reason;   // empty if the outcome is "done"
  double seconds = 0;
};

struct Determinization {
  Dfa dfa;
  int threads = 1;                 // as OpenMP and the system gave them
  double seconds = 0;              // the wall time of the whole call
  double search_seconds = 0;       // of those, preparing the NFA and finding the subsets
  double numbering_seconds = 0;    // and canonical numbering, completing and fingerprinting
  std::vector<RouteStep> route{};  // in the order in which they were tried
};

Determinization determinize(const Nfa& nfa, const Options& options = {});

std::vector<std::string> variant_names();

}  // namespace powerset
