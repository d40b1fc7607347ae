// Brings automata onto common tracks: by the tracks' names, or without names by their places.
#pragma once

#include "automata/nfa_data.hpp"
#include "symbols/tuples.hpp"

namespace powerset::detail {

// For each track of an automaton, its place among other tracks.
using Places = std::vector<std::size_t>;
inline constexpr std::size_t kDroppedTrack = SIZE_MAX;

// Whether each of so many tracks is none of the places.
std::vector<bool> tracks_beside(const Places& places, std::size_t tracks);

// A track that no old one goes to is free. Old ones that go to the same must have equal digits.
Nfa on_tracks(const Nfa& nfa, const TupleCodes& codes, const Places& places);

// The one track that these two are to be. Nothing if they have different systems.
std::optional<Track> common_track(const Track& first, const Track& second);

struct Alignment {
  // Both have headers, and tracks. Throws InputError, which names both headers, if they do not fit.
  Alignment(const Alphabet& first, const Alphabet& second);

  Tracks tracks;
  Places of_first;
  Places of_second;
};

bool both_have_tracks(const Nfa& first, const Nfa& second);

// A track that one side lacks has all valid words there. Automata without headers stay as they are,
// but beside any automaton, a sentence has all of its words or none.
std::pair<Nfa, Nfa> on_common_tracks(const Nfa& first, const Nfa& second);

}  // namespace powerset::detail
