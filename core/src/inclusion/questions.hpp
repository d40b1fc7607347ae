// The questions about the languages of graphs.
#pragma once

#include "inclusion/methods.hpp"

namespace powerset::detail {

enum class Question : std::uint8_t { kIncluded, kEquivalent, kUniversal, kEmpty };

// The two have the same alphabet. The last two questions look at `first` alone.
Verdict ask(Question question, const Nfa& first, const Nfa& second, Witness witness,
            const InclusionEffort& effort);

// The names of a word's symbols, as which_text() reads them back. Bytes that are no UTF-8 are shown
// as the characters of their numbers.
std::string text_of_word(const std::vector<std::string>& names, bool has_long_names,
                         bool are_bytes);

}  // namespace powerset::detail
