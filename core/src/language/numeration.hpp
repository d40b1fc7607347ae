// What a numeration system means for the words on its track.
#pragma once

#include "powerset/automata.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {

// Whether a track of the alphabet has words that stand for no number, or may have.
bool has_invalid_words(const Alphabet& alphabet);

// For each track, whether its valid words are known.
std::vector<bool> defined_tracks(const Alphabet& alphabet);
// These throw InputError for a system that needs a folder of bases.
void require_defined_tracks(const Alphabet& alphabet);
void require_known_digits(const Alphabet& alphabet);

// Whether each number has a run in this DFA over tracks. That is assumed in an unknown system.
bool reads_every_number(const Nfa& dfa);

// Keeps the words that stand for a number on each chosen track, or without a choice on all. Those
// tracks must be defined.
Nfa only_valid(const Nfa& nfa, const std::vector<bool>& is_chosen = {});

// On the tracks that are defined.
bool is_valid_word(const Alphabet& alphabet, std::span<const Symbol> word);

// It loops on every symbol, valid or not.
Nfa all_words_over(const Alphabet& alphabet, bool accepts = true);

// msd becomes lsd, and the other way round.
Alphabet in_other_order(const Alphabet& alphabet);

}  // namespace powerset::detail
