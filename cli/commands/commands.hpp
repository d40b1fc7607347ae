// The commands that work on automata. Each is one file here, and one entry in main.cpp.
#pragma once

#include "arguments.hpp"

namespace powerset::cli {

Command determinize_command();
Command generate_command();
Command info_command();
Command accepts_command();
Command minimize_command();
Command rules_command();
Command select_command();
Command reduce_command();
Command to_regex_command();
Command switches_command();
// Those that answer yes or no: equivalent, included, universal and empty.
std::vector<Command> question_commands();
// Those that only map automata to an automaton: reverse, union and so on.
std::vector<Command> operation_commands();

}  // namespace powerset::cli
