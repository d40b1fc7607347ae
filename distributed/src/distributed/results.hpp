// What becomes of a DFA that is spread over the ranks. All ranks call each of these together.
#pragma once

#include <optional>

#include "distributed/dfa_part.hpp"
#include "distributed/world.hpp"
#include "powerset/determinize.hpp"

namespace powerset::distributed {

std::uint64_t count_transitions(World& world, const DfaPart& part, const Alphabet& alphabet);

// Whether rank 0 can hold the whole DFA, without its subsets, and number it canonically.
bool fits_on_one_rank(World& world, const DfaPart& part, const Options& options);

// Rank 0 gets the canonical DFA, and the others nothing.
std::optional<Dfa> gather_dfa(World& world, DfaPart part, const Nfa& nfa, const Options& options,
                              detail::RouteLog& route);

enum class Sink : std::uint8_t { kNone, kNewState, kStart };

// Writes PATH.part0000, PATH.part0001 and so on, all or none. Joined in order they are one .mata
// file, in which state n of rank r is q(n * ranks + r).
void write_parts(World& world, const DfaPart& part, const Alphabet& alphabet, Sink sink,
                 const std::string& path);

}  // namespace powerset::distributed
