// What a cell times: an operation of the library's table, or `accepts`. The task `command` times
// the program's whole command for one of those, or for `rules`.
#pragma once

#include "experiment/experiment.hpp"

namespace powerset::bench {

// Throws InputError if there is no such task.
Operation operation_of(std::string_view task);
Operation operation_of(const CellRequest& request);

// The operations' own flags, but for --algorithm, and the others that are passed on.
std::vector<Parameter> passed_flags();
// Throws InputError if there is no such flag.
void set_flag(PassedFlags& flags, std::string_view name, std::string_view value);
std::vector<std::string> values_of_flag(std::string_view name, std::string_view text);
// Those that the operation takes.
ParameterValues parameters_of(const CellRequest& request);

// Throws InputError for a source or a flag that the task has no use for, or lacks.
void require_fit_for_task(const CellRequest& request);

}  // namespace powerset::bench
