// Runs a variant, and keeps what must be the same for all of them.
#pragma once

#include "determinize/job.hpp"
#include "support/automata.hpp"

namespace powerset::test {

using detail::Tuning;

inline constexpr std::array kEncodings = {"auto",         "bit-sets",  "masked-lists",
                                          "walked-lists", "bit-trees", "clustered-lists",
                                          "patched-lists"};
inline constexpr std::array kParallelVariants = {
    "layered", "layered-hashed", "sharded", "concurrent", "relay", "pipelined", "auto"};

inline SwitchValues sets(const std::string& encoding) { return {{"sets", encoding}}; }

// Without "auto".
inline std::vector<std::string> values_of_switch(const std::string& name) {
  const std::vector<Switch> all = switches();
  const std::vector<std::string>& values = std::ranges::find(all, name, &Switch::name)->values;
  return {values.begin() + 1, values.end()};
}

inline Options options_for(const std::string& variant, int threads, SwitchValues switches = {}) {
  Options options = sequential();
  options.variant = variant;
  options.threads = threads;
  options.switches = std::move(switches);
  return options;
}

// Each step with its outcome, such as "direct:declined".
inline std::vector<std::string> route_of(const detail::Statistics& run) {
  std::vector<std::string> steps;
  steps.reserve(run.route.steps().size());
  for (const RouteStep& step : run.route.steps())
    steps.push_back(std::string(step.step) + ":" + std::string(step.outcome));
  return steps;
}

inline bool took(const detail::Statistics& run, const std::string& step) {
  return std::ranges::count(route_of(run), step) != 0;
}

struct MeasuredDfa {
  Dfa dfa;
  detail::Statistics statistics;
};

// The engine alone, for a graph.
inline MeasuredDfa determinize_measured(const Nfa& nfa, const Options& options,
                                        const Tuning& tuning = {}) {
  detail::Governor governor(options);
  detail::Statistics statistics;
  Dfa dfa = determinize_graph(nfa, options, governor, tuning, statistics);
  return {std::move(dfa), std::move(statistics)};
}

struct Written {
  bool operator==(const Written& other) const {
    return bytes == other.bytes && fingerprint == other.fingerprint &&
           transitions == other.transitions;
  }

  std::string bytes;
  std::string fingerprint;
  std::uint64_t transitions;
  detail::Statistics statistics;  // how it came about
};

inline Written written_with(const SwitchValues& switches, const Nfa& nfa,
                            const std::string& variant = "sequential", int threads = 1,
                            Tuning tuning = {}) {
  tuning.oversubscribes = true;
  auto [dfa, statistics] =
      determinize_measured(nfa, options_for(variant, threads, switches), tuning);
  return {format_automaton(dfa), dfa.fingerprint(), dfa.num_transitions(), std::move(statistics)};
}

inline Written written_by(const Nfa& nfa, const std::string& variant, int threads = 1,
                          Tuning tuning = {}) {
  return written_with({}, nfa, variant, threads, tuning);
}

// Those of kEncodings that apply. Only masks and clusters may not.
inline std::vector<std::string> encodings_for(const Nfa& nfa) {
  std::vector<std::string> fitting{"auto", "bit-sets", "walked-lists", "bit-trees",
                                   "patched-lists"};
  for (const char* encoding : {"masked-lists", "clustered-lists"}) {
    Options options = options_for("sequential", 1, sets(encoding));
    options.limits.max_states = 1;
    try {
      determinize(nfa, options);
    } catch (const detail::SwitchError&) {
      continue;
    } catch (const LimitError&) {  // NOLINT(bugprone-empty-catch): its search has begun
    }
    fitting.emplace_back(encoding);
  }
  return fitting;
}

}  // namespace powerset::test
