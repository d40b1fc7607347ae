// The commands that measure, and that work on results folders.
#pragma once

#include "arguments.hpp"

namespace powerset::cli {

Command bench_command();
Command plot_command();
Command table_command();
Command merge_command();
Command compare_command();

}  // namespace powerset::cli
