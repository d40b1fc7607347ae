// What the choice of an encoding expects things to cost.
//
// Where a comment ends with a name, that benchmark of bench/micro/cost_model.cpp measures the
// constant. The figures are rough, and only their ratios matter.
#pragma once

#include <cmath>

#include "prepare/pilot.hpp"
#include "subsets/encodings/encoding.hpp"

namespace powerset::detail::cost {

// Nanoseconds for one DFA state as a bit set.
inline constexpr double kBitsPerClass = 15;        // a lookup: by_classes
inline constexpr double kBitsPerClassAndWord = 3;  // a word of a successor: by_words
inline constexpr double kBitsPerWord = 10;         // slicing a word of the key: by_words
inline constexpr double kBitsPerEdge = 1.0 / 300;  // one vector step serves a batch: by_edges

// Nanoseconds for one DFA state as a list.
inline constexpr double kListPerState = 60;                // by_members
inline constexpr double kListPerSuccessor = 25;            // a lookup: by_classes
inline constexpr double kListPerMemberAndSuccessor = 2.5;  // by_members
inline constexpr double kListPerClosureState = 8;          // by_closure
inline constexpr double kListPerEdge = 2;                  // by_members
// With masks, classes that lead to the same subset count once, and mostly few are left: by_classes.
inline constexpr double kMaskedSuccessors = 6;

// In words of all of a subset's successors together. Up to the first, lists could not even win back
// the pilot. Above the second, a batch of bit sets no longer fits into a cache, so they are taken
// only where lists would be longer still. Above the third, it takes too much memory: by_words.
inline constexpr std::size_t kAlwaysBitSetWords = 12;
inline constexpr std::size_t kCachedBitSetWords = 2048;
inline constexpr std::size_t kNeverBitSetWords = 32768;
// Beyond so many words, a list that lies in its key needs far less memory for about the same time:
// by_words.
inline constexpr std::size_t kWideKeyWords = 8;

// From so many words on, bit sets are stored as trees: by_words.
inline constexpr std::size_t kFewestTreeWords = 32;
// They then take this share of the time: by_words.
inline constexpr double kShareOfTrees = 0.3;

// Where a graph suits clusters, they beat bit sets up to so many members for each word beyond
// kWideKeyWords: by_clusters.
inline constexpr double kClusteredMembersPerWord = 1.5;
// Up to so many members, they are about as fast as the narrowest bit sets: by_clusters.
inline constexpr double kFewClusteredMembers = 12;
// Without ε-edges, which slow bit sets down, longer lists gain too little for their memory:
// the suite `memory`.
inline constexpr double kMostClusteredMembers = 32;

// Masks pay with so few classes, or where an edge stands for so many on average: by_classes.
inline constexpr Symbol kAlwaysMaskedClasses = 8;
inline constexpr double kClassesThatPayForAMask = 1.5;

// Patches pay where rows are so full that dense ones take at most twice the memory: the
// study `growth`.
inline constexpr double kLeastPatchedFill = 0.25;

// A larger graph leaves the cache, and any pass over it costs as much as a search that meets each
// state once: preparing/union_of_words.
inline constexpr State kLargeGraph = 16384;

// A step whose gain is uncertain may take this share of the search's cost: the study `ablation`.
inline constexpr double kShareOfSearch = 0.5;
// What such a step can save on a subset: all but its lookups.
inline double of_members(double closure, double edges) {
  return kListPerClosureState * closure + (kListPerEdge + kListPerMemberAndSuccessor) * edges;
}
// Masks and clusters take this share of that: by_clusters.
inline constexpr double kShareOfPackedRows = 0.25;
// Their prices, in nanoseconds: preparing/search_for_words and preparing/dense.
inline double of_a_pass(const Graph& graph, double per_state, double per_edge) {
  return per_state * graph.size() + per_edge * static_cast<double>(graph.edges.size());
}
inline double of_twins(const Graph& graph) { return of_a_pass(graph, 40, 3); }
// It works on bundles: all the edges from one state to another.
inline double of_looping_twins(const Graph& graph, std::uint64_t bundles) {
  return of_a_pass(graph, 200, 4) + 60 * static_cast<double>(bundles);
}
// The pilot, folding and building an encoding.
inline double of_choosing(const Graph& graph) { return of_a_pass(graph, 100, 20); }

// The steps that folding ε-edges may take before it gives up: preparing/thompson.
inline constexpr std::uint64_t kFoldingSteps = 200'000;
inline constexpr std::uint64_t kFoldingStepsPerEdge = 8;

// A restart loses the work so far. So a state must cost this many times as much as it then would,
// and lists must hold at least so many members: restart.
inline constexpr double kRegretFactor = 1.3;
inline constexpr double kFewestRegrettedMembers = 6;
// The pilot has seen large subsets then, which may be yet to come.
inline constexpr double kRegretFactorOfBits = 2;

// The direct search goes on while it has taken fewer nanoseconds than setting the engine up and
// expanding as many bit sets would have. The suite `everyday` measures these.
inline constexpr double kDirectPerEdge = 3;
inline constexpr double kWordSearchPerEdge = 1.5;
inline double of_engine_set_up(const Graph& graph) {
  return 10'000 + 20 * static_cast<double>(graph.edges.size());
}
inline constexpr double kMostDirectPerState = 5'000;
// With ε-edges, it looks at no more members and edges than this for a state on average. Larger
// closures are better worked out once, by folding: preparing/thompson.
inline constexpr double kMostDirectClosure = 30;
// It also stops at so many DFA states, plus so many for each NFA state that it has met.
inline constexpr std::size_t kDirectStates = 200;
inline constexpr std::size_t kDirectStatesPerNfaState = 2;
inline constexpr std::size_t kMostDirectEdges = 1 << 15;
// On a larger graph it stops once so many states wait, or one has so many members and edges.
inline constexpr std::size_t kNarrowLayer = 32;
inline constexpr std::size_t kMostNarrowWork = 128;
// With so few edges, grouping the symbols would take longer than it saves in a copy, or in the
// direct search of a small graph.
inline std::size_t most_edges_of_short_rows(const Graph& graph) {
  return 128 + 8 * std::size_t{graph.size()};
}
// With more symbols, one state that loops on all of them could take most of the time.
inline constexpr Symbol kMostUngroupedSymbols = 64;

inline double of_bit_sets(const Graph& graph, std::size_t key_words) {
  if (graph.symbols * key_words > kNeverBitSetWords) return INFINITY;
  const auto words = static_cast<double>(key_words);
  return graph.symbols * (kBitsPerClass + kBitsPerClassAndWord * words) + kBitsPerWord * words +
         kBitsPerEdge * static_cast<double>(graph.edges.size() + graph.size());
}

inline double direct_allowance_per_state(const Graph& graph) {
  return std::min(
      graph.epsilon_edges == 0 ? kMostDirectPerState : kDirectPerEdge * kMostDirectClosure,
      of_bit_sets(graph, words_for(graph.size())));
}

inline double fewest_members_for_bit_sets(const Graph& graph, std::size_t key_words) {
  return graph.symbols * key_words <= kCachedBitSetWords
             ? 0
             : static_cast<double>(key_words * sizeof(Word)) / sizeof(State);
}

inline double most_members_for_clusters(const Graph& graph, std::size_t key_words) {
  if (key_words <= kWideKeyWords) return 0;
  const double most = kClusteredMembersPerWord * static_cast<double>(key_words - kWideKeyWords);
  return graph.epsilon_edges == 0 ? std::min(most, kMostClusteredMembers) : most;
}

// The cost of lists grows with their members.
struct OfLists {
  OfLists(Symbol symbols, const SubsetSample& sample, double distinct_successors = 0) {
    const double classes = symbols;
    const double successors =
        symbols <= kMostMaskedSymbols
            ? std::min(classes, std::max(kMaskedSuccessors, distinct_successors))
            : classes;
    fixed = kListPerState + kListPerSuccessor * successors;
    per_member = kListPerMemberAndSuccessor * successors +
                 (kListPerClosureState * sample.closure +
                  kListPerEdge * sample.edges * successors / classes) /
                     sample.entries;
  }
  [[nodiscard]] double members_that_cost(double nanoseconds) const {
    return (nanoseconds - fixed) / per_member;
  }

  double fixed;
  double per_member;
};

inline std::uint64_t folding_budget(const Graph& graph) {
  return kFoldingSteps + kFoldingStepsPerEdge * (graph.edges.size() + graph.size());
}

}  // namespace powerset::detail::cost
