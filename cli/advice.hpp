// What to tell a user whose patterns have a large alphabet.
#pragma once

#include "arguments.hpp"
#include "powerset/automata.hpp"

namespace powerset::cli {

// For each pattern of the command.
void note_alphabet(const Arguments& arguments, const Nfa& nfa);
void note_rule_file();

// A sentence to follow a limit's message, or nothing.
std::string advice_after_limit();

// Before the result is written as text.
void advise_on_spelled_classes();

}  // namespace powerset::cli
