// The reachable pairs of states of two automata, on all threads.
//
// A pair is one more kind of key, so the engine's table and schedules do the search. Pairs are
// numbered breadth-first, in the order of their arcs.
#pragma once

#include <functional>

#include "automata/graph.hpp"
#include "determinize/job.hpp"

namespace powerset::detail {

// Either state may be kNoState, but not both.
struct StatePair {
  auto operator<=>(const StatePair&) const = default;

  static StatePair of_key(Word key) {
    return {static_cast<State>(key >> 32) - 1, static_cast<State>(key) - 1};
  }
  [[nodiscard]] Word key() const {
    return Word{static_cast<State>(one + 1)} << 32 | static_cast<State>(other + 1);
  }

  State one;
  State other;
};

struct PairArc {
  auto operator<=>(const PairArc&) const = default;

  Symbol symbol;
  Word key;
};

struct PairSpace {
  Buffer<Word> starts{};  // distinct keys
  // Appends the pair's arcs, which are distinct, and says whether it accepts. Threads call it at
  // the same time.
  std::function<bool(StatePair, Buffer<PairArc>&)> add_arcs{};
  // Sees the keys of all pairs in their order, a layer at a time, before it is asked for their
  // arcs.
  std::function<void(std::span<const Word>, Team&)> before_layer{};
  bool is_dense = false;  // most symbols have an arc, in their order, and none has two
};

Graph pair_graph(const Alphabet& alphabet, const PairSpace& space, Options options,
                 const Tuning& tuning = {});

}  // namespace powerset::detail
