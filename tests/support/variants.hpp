// Runs a variant, and keeps what must be the same for all of them.
#pragma once

#include "determinize/job.hpp"
#include "support/automata.hpp"

namespace powerset::test {

using detail::EncodingChoice;
using detail::Tuning;

inline constexpr std::array kEncodings = {
    EncodingChoice::kBest,        EncodingChoice::kBitSets,  EncodingChoice::kMaskedLists,
    EncodingChoice::kWalkedLists, EncodingChoice::kBitTrees, EncodingChoice::kClusteredLists};
inline constexpr std::array kParallelVariants = {
    "layered", "layered-hashed", "sharded", "concurrent", "relay", "pipelined", "auto"};

inline Options options_for(const std::string& variant, int threads) {
  Options options = sequential();
  options.variant = variant;
  options.threads = threads;
  return options;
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

inline Written written_by(const Nfa& nfa, const std::string& variant, int threads = 1,
                          Tuning tuning = {}) {
  tuning.oversubscribes = true;
  auto [dfa, statistics] = determinize_measured(nfa, options_for(variant, threads), tuning);
  return {format_automaton(dfa), dfa.fingerprint(), dfa.num_transitions(), std::move(statistics)};
}

}  // namespace powerset::test
