// One determinization, as the variants and the harness see it.
#pragma once

#include <functional>
#include <span>

#include "automata/canonical.hpp"
#include "determinize/statistics.hpp"
#include "subsets/batch.hpp"
#include "system/governor.hpp"
#include "system/team.hpp"

namespace powerset::detail {

enum class EncodingChoice : std::uint8_t { kBest, kBitSets, kMaskedLists, kWalkedLists };

// What tests and benchmarks may set. None of it changes the DFA.
struct Tuning {
  EncodingChoice encoding = EncodingChoice::kBest;  // where the automaton allows it
  Word hash_mask = ~Word{0};
  // A frontier with less work than this, in units of about 4 ns, stays on one thread.
  std::uint64_t parallel_work = 4096;
  bool timers = true;
  bool trace = false;
};

// Sees the rows of each finished layer, and returns true to end the search there.
using LayerWatch =
    std::function<bool(const SymbolClasses&, const DfaRows&, std::span<const IdRange>)>;

struct Job {
  const Nfa& nfa;
  Team& team;
  Governor& governor;
  const Tuning& tuning;
  Statistics& statistics;
  LayerWatch watch{};  // only the variants with layers call it
};

struct RawResult {
  RawDfa dfa;
  Statistics statistics;
};

// Everything that `seconds` covers, and nothing else.
RawResult build_raw_dfa(const Nfa& nfa, const Options& options, Governor& governor,
                        const Tuning& tuning = {}, const LayerWatch& watch = {});

// Numbers the result canonically, and completes it if the options say so.
Dfa finish_dfa(const Nfa& nfa, RawDfa raw, const Options& options, Governor& governor);

// Both, as a step of some larger work under one governor. It ignores `options.complete`.
Dfa determinize_under(const Nfa& nfa, const Options& options, Governor& governor);

// Throws InputError, listing the variants, if there is no such one.
bool is_parallel_variant(const std::string& name);

// The threads to ask OpenMP for. Throws InputError if the options are out of range.
int requested_threads(const Options& options);

}  // namespace powerset::detail
