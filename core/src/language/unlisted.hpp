// Whether writing an automaton, which keeps only its alphabet, loses words.
#pragma once

#include "automata/open_form.hpp"

namespace powerset::detail {

// Whether it accepts a word with a character that its alphabet lacks.
bool needs_unlisted_characters(const Alphabet& alphabet, const SharedOpenForm& open);

}  // namespace powerset::detail
