// The formats. Each is one file here, and one line in the registry in formats.cpp.
#pragma once

#include "automata/automaton_view.hpp"
#include "powerset/formats.hpp"
#include "text/output.hpp"
#include "text/text.hpp"

namespace powerset::detail {

Nfa read_mata(const Text& text, const ReadOptions& options);
Nfa read_att(const Text& text, const ReadOptions& options);
Nfa read_ba(const Text& text, const ReadOptions& options);
Nfa read_jff(const Text& text, const ReadOptions& options);

void write_mata(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_vtf(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_att(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_ba(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_jff(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_dot(const AutomatonView& automaton, const WriteOptions& options, Output& out);

// The name of the format that the text is in. It refuses the kinds of file that it knows to be
// others.
std::string_view detect_format(const Text& text);
// The name of the format that write_automaton() would use. Throws InputError if there is none.
std::string_view output_format(const std::string& path, const WriteOptions& options);

inline void warn(const WarningHandler& handler, const std::string& message) {
  if (handler) handler(message);
}

}  // namespace powerset::detail
