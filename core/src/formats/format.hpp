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
Nfa read_jff(const Text& text, const ReadOptions& options);  // and JFLAP 8's files
Nfa read_timbuk(const Text& text, const ReadOptions& options);
Nfa read_walnut(const Text& text, const ReadOptions& options);
Nfa read_mona(const Text& text, const ReadOptions& options);
Nfa read_npz(std::string_view bytes, const std::string& name);
Dfa read_npz_table(std::string_view bytes, const std::string& name);

// See CommentEnd.
std::size_t mata_comment_end(std::string_view content, std::size_t offset);
std::size_t ba_comment_end(std::string_view content, std::size_t offset);
std::size_t xml_comment_end(std::string_view content, std::size_t offset);
std::size_t timbuk_comment_end(std::string_view content, std::size_t offset);

// The text of each automaton in a file.
using Parts = std::vector<std::string_view>;
Parts split_mata(std::string_view content);
Parts split_att(std::string_view content);
Parts split_timbuk(std::string_view content);

void write_mata(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_vtf(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_att(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_ba(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_jff(const AutomatonView& automaton, const WriteOptions& options, Output& out);
void write_walnut(const AutomatonView& automaton, const WriteOptions& options, Output& out);

// These take the automaton as it is kept. The first two need one over variables.
void write_mata_bits(const Automaton& automaton, const WriteOptions& options, Output& out);
void write_mona(const Automaton& automaton, const WriteOptions& options, Output& out);
void write_npz(const Automaton& automaton, const WriteOptions& options, Output& out);
void write_dot(const Automaton& automaton, const WriteOptions& options, Output& out);
// The lines %Report and %Outputs. Without spellings, a state is the prefix and its number.
void write_mata_outputs(const AutomatonView& automaton, std::span<const std::string> spellings,
                        const std::string& prefix, Output& out);

// What a format cannot express is rewritten before its writer runs.
enum class Needs : std::uint8_t { kNothing, kOneStart, kOneStartNoEpsilon, kVariables };

struct Format {
  [[nodiscard]] bool is_written() const { return write != nullptr || write_as_kept != nullptr; }

  std::string_view name;  // also its extension
  Nfa (*read)(const Text&, const ReadOptions&);
  CommentEnd comment_end;
  Parts (*split)(std::string_view);  // null where a file holds one automaton
  void (*write)(const AutomatonView&, const WriteOptions&, Output&) = nullptr;
  Needs needs = Needs::kNothing;
  bool keeps_outputs = true;
  void (*write_as_kept)(const Automaton&, const WriteOptions&, Output&) = nullptr;
};
std::span<const Format> all_formats();

// Throws InputError for a bad value, whether or not the input has a use for it.
void check_options(const ReadOptions& options);

// The name of the format that the text is in. It refuses the kinds of file that it knows to be
// others.
std::string_view detect_format(const Text& text);
void refuse_foreign_format(const Text& text);

// For formats that start at state 0: the start swaps numbers with it. This is its own inverse.
inline State swapped_with_start(State state, State start) {
  return state == start || state == 0 ? start - state : state;
}

inline bool is_chosen_epsilon(std::string_view label, const ReadOptions& options) {
  return !label.empty() && label == options.epsilon && label != "none";
}

inline void warn(const WarningHandler& handler, const std::string& message) {
  if (handler) handler(message);
}

}  // namespace powerset::detail
