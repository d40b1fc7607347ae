// Naming the tracks of one graph, and dropping them. powerset/language.hpp describes both.
#pragma once

#include "powerset/automata.hpp"

namespace powerset::detail {

Nfa with_named_tracks(const Nfa& nfa, const std::vector<std::string>& names);
Nfa without_tracks(const Nfa& nfa, const std::vector<std::string>& tracks, const std::string& pad);

}  // namespace powerset::detail
