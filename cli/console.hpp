// Results go to standard output; logs and the progress line go to standard error.
#pragma once

#include <functional>
#include <string>

#include "powerset/determinize.hpp"

namespace powerset::cli {

// Throws IoError if it cannot be written.
void print(std::string_view text);

void log_note(const std::string& message);
void log_warning(const std::string& message);
void log_error(const std::string& message);

// One line that rewrites itself, on a terminal only. Any other output clears it.
void show_progress(const std::string& line);
// The same for long work, which also gives a log that is no terminal a line now and then.
void show_or_log_progress(const std::string& line);
void show_dfa_progress(const Progress& progress);

// Runs the body, and turns an exception into its exit status and one message.
// `speaks` can silence all but one of several processes.
int with_exit_status(const std::function<int()>& body, const std::function<bool()>& speaks = {});

// Ctrl-C ends the process with status 130. Files only get their names when they are whole.
void exit_on_interrupt();

}  // namespace powerset::cli
