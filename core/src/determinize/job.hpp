// One determinization, as the variants and the harness see it.
#pragma once

#include <functional>

#include "automata/canonical.hpp"
#include "determinize/statistics.hpp"
#include "subsets/encodings/encoding.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::detail {

// What tests and benchmarks may set, beside the switches. None of it changes the DFA.
struct Tuning {
  Word hash_mask = ~Word{0};  // weakens the hashes of subsets and of symbols
  // A frontier with less work than this, in units of about 4 ns, stays on one thread.
  std::uint64_t parallel_work = 4096;
  bool timers = true;
  bool trace = false;
  bool oversubscribes = false;                 // threads beyond the cores take small tasks too
  std::size_t largest_batch_bytes = 16 << 20;  // of a shared batch's keys
  bool alternates = false;  // `auto` shares every other step, whatever the clock says
  std::size_t most_tree_key_words = 12;
  std::uint64_t spare_candidates = UINT64_MAX;  // that a task of `pipelined` may have unforeseen
};

// How a caller takes part in the search.
struct Hooks {
  // Sees the rows of each finished layer, and returns true to end the search there. Only the
  // variants that go by layers call it.
  std::function<bool(const SymbolClasses&, const DfaRows&, IdRange layer)> watch{};
  // Called by each thread that expands states, with the graph whose states the keys hold.
  // `textbook` has no keys, and ignores it.
  std::function<std::unique_ptr<Rewriter>(const Graph&, const Encoding&)> make_rewriter{};
  // If one is given, the keys hold the NFA's states as it numbers them. It has no ε-edges.
  EncodingChoice encoding = EncodingChoice::kBest;
  // For a search of something else than subsets. The NFA then only gives the symbols.
  std::function<std::unique_ptr<Encoding>()> make_encoding{};
  // Its keys to start from, which are distinct and have one word each.
  std::span<const Word> starts{};
  // Gets the keys of each layer before any of them is expanded, in a variant that goes by layers.
  std::function<void(std::span<const Word>, Team&)> before_layer{};
  const char* unit = "DFA states";  // what a limit's message then counts
};

struct Job {
  const Nfa& nfa;
  Team& team;
  Governor& governor;
  const Tuning& tuning;
  Statistics& statistics;
  Hooks hooks{};
};

struct RawResult {
  RawDfa dfa;
  Statistics statistics;
};

// All of `determinize` on a graph. The statistics count from the governor's start.
Dfa determinize_graph(const Nfa& nfa, const Options& options, Governor& governor,
                      const Tuning& tuning, Statistics& statistics);

// The search alone, as a step of some larger work under one governor.
RawResult build_raw_dfa(const Nfa& nfa, const Options& options, Governor& governor,
                        const Tuning& tuning = {}, const Hooks& hooks = {});

// Numbers the result canonically, and completes it if the options say so.
Dfa finish_dfa(const Nfa& nfa, RawDfa raw, const Options& options, Governor& governor);

// Both. It ignores `options.complete`.
Dfa determinize_under(const Nfa& nfa, const Options& options, Governor& governor);

// The size of the team that the options' variant works with.
int team_size(const Options& options);

// The threads to ask OpenMP for. Throws InputError if the options are out of range.
int requested_threads(const Options& options);

}  // namespace powerset::detail
