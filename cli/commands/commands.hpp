// The commands that work on automata. They use the library through its public headers alone.
#pragma once

#include "arguments.hpp"

namespace powerset::cli {

// There is one for each of the library's operations.
Command operation_command(std::string_view name);
Command generate_command();
Command info_command();
Command accepts_command();
Command words_command();
Command rules_command();
Command switches_command();

}  // namespace powerset::cli
