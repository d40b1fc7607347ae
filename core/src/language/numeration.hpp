// What a numeration system means for the words on its track.
#pragma once

#include "powerset/automata.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {

// Whether a track of the alphabet has words that stand for no number.
bool has_invalid_words(const Alphabet& alphabet);

// Keeps the words that stand for a number on each chosen track, or without a choice on all.
Nfa only_valid(const Nfa& nfa, const std::vector<bool>& is_chosen = {});

// It loops on every symbol, valid or not.
Nfa all_words_over(const Alphabet& alphabet, bool accepts = true);

// msd becomes lsd, and the other way round.
Alphabet in_other_order(const Alphabet& alphabet);

}  // namespace powerset::detail
