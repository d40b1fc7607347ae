// A domain as the text that .mata and .npz files store: its minimal DFA in MONA's format, or over
// tracks in Walnut's. The word `all` stands for all words over variables.
#pragma once

#include "powerset/automata.hpp"
#include "text/output.hpp"
#include "text/text.hpp"

namespace powerset::detail {

std::string text_of_domain(const Domain& domain);
// The line %Domain, if there is one.
void write_domain_key(const SharedDomain& domain, Output& out);

// Throws InputError if the text does not fit the automaton.
SharedDomain domain_in(const Text& text, const Nfa& nfa);

}  // namespace powerset::detail
