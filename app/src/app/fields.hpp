// What is said about automata and runs. `--json` and the columns of runs.csv use the same names.
#pragma once

#include <functional>
#include <span>

#include "app/json.hpp"
#include "powerset/automata.hpp"
#include "powerset/determinize.hpp"

namespace powerset::detail {
struct Statistics;
}

namespace powerset::app {

// The phase times and counters. Times are means over the runs.
Json statistics_fields(std::span<const detail::Statistics> runs);
// The same for the phases of minimizing. It is empty for any other work.
Json method_fields(std::span<const detail::Statistics> runs);
Json route_field(std::span<const RouteStep> steps);
Json dfa_fields(const Dfa& dfa);
// What `info` says beyond the size.
Json nfa_fields(const Nfa& nfa);

// Loads an NFA, and notes its size and the time that took.
Nfa load_noted(const std::function<Nfa()>& load, Json& fields);

}  // namespace powerset::app
