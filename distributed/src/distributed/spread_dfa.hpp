// A DFA in canonical order whose rows stay on the ranks, each of which has a slice of every round
// of the numbering. All ranks call each of these together.
#pragma once

#include "distributed/numbering.hpp"
#include "powerset/formats.hpp"

namespace powerset::distributed {

struct SpreadDfa {
  detail::SymbolClasses classes;
  PlacedRows own;
  std::uint64_t transitions = 0;
  std::uint64_t fingerprint = 0;
};

// Whether the DFA is wide, needs no further step, and each rank has room for its slices.
bool can_stay_spread(World& world, const DfaPart& part, const Nfa& nfa, const Options& options);

SpreadDfa spread_dfa(World& world, DfaPart part, const Nfa& nfa, const Options& options,
                     detail::RouteLog& route);

// It has the bytes that one process would write. Returns whether each rank wrote its own pieces.
bool write_as_mata(World& world, const SpreadDfa& dfa, const Nfa& nfa, const std::string& path,
                   const WriteOptions& options);

}  // namespace powerset::distributed
