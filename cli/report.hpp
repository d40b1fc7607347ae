// What a command says about its automata: one JSON object, or the same fields as lines.
#pragma once

#include "app/json.hpp"
#include "arguments.hpp"
#include "powerset/automata.hpp"
#include "powerset/operations.hpp"

namespace powerset::cli {

using app::Json;
using app::to_text;

// Loads the first operand, and notes its size and the time that took.
Nfa load_reported(const Arguments& arguments, Json& fields);

// Where an automaton, a table or a trace went to standard output, the report becomes one line of
// the log.
void report(const Arguments& arguments, Json fields);

// The same, with what `info` says, or with what is known of a call's automaton. That also writes
// its trace.
void report_nfa(const Arguments& arguments, const Nfa& nfa, Json fields);
void report_result(const Arguments& arguments, const Result& result, const Options& options,
                   Json fields);

// Notes the time that it takes as write_seconds.
void write_reported(const std::function<void()>& write, Json& fields);

}  // namespace powerset::cli
