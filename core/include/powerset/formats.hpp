// Reading and writing automata. docs/formats.md describes the formats.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "powerset/errors.hpp"

namespace powerset {

struct ReadOptions {
  // mata, vtf, att, ba, jff, jflap, timbuk, walnut, mona or npz; empty: by content
  std::string format{};
  std::string encoding{};    // of a file that does not mark its own; empty: UTF-8
  std::string symbols{};     // AT&T: the path of a symbol table
  std::string att_labels{};  // AT&T: "names" or "numbers"; empty: by content
  WarningHandler on_warning{};
  std::string att_start{};  // AT&T: "first" line's state, which is the default, or "zero"
  std::string epsilon{};    // AT&T and .mata: a label that means ε, or "none"; empty: by content
  std::size_t index = 0;    // which automaton of the file, from 1; 0: it must hold one
  bool index_only_if_several = false;  // a file with one automaton is read whatever the index
  std::string bases{};  // Walnut: a folder like its Custom Bases, for further numeration systems
  // The automaton reads bytes. Where the file does not say what it reads, its symbols are those.
  // Otherwise its characters are encoded.
  bool utf8 = false;
};

struct WriteOptions {
  // mata, mata-bits, vtf, att, ba, jff, walnut, mona, npz or dot; empty: by extension, or else mata
  std::string format{};
  std::string symbols{};                    // AT&T: where to write a symbol table
  std::vector<std::string> state_labels{};  // DOT: a second line for each state
  // It gets one message if the format cannot hold all that the automaton means.
  WarningHandler on_warning{};
  // Called with the bytes so far, each time that some have been written. It may throw to cancel.
  std::function<void(std::uint64_t)> on_progress{};
  // .npz: an automaton over variables is written as mata-bits instead, which covers all assignments
  // without a list of minterms.
  bool keeps_coverage = false;
  // Without a format or an extension, an automaton over tracks is written in Walnut's format.
  bool prefers_walnut = false;
  std::string dfa_state_prefix = "q";  // DOT: what stands before the number of a DFA's state
};

// The path "-" is standard input. gzip, xz, zstd and bzip2 are unpacked.
Nfa read_automaton(const std::string& path, const ReadOptions& options = {});
// `name` stands for the file in messages.
Nfa parse_automaton(std::string bytes, const std::string& name, const ReadOptions& options = {});
// The DFA in the bytes of an .npz file.
Dfa parse_dfa(std::string_view bytes, const std::string& name, const ReadOptions& options = {});

// The automaton over Boolean variables whose edges have the names of these symbols as their
// formulas, such as "a & !b". With an empty list, the variables are those that the formulas name.
Nfa with_formulas(const Nfa& nfa, const std::vector<std::string>& variables = {});

// "D", or as many of them as it takes for no state of the NFA to be named like one of its DFA.
std::string dfa_state_prefix(const Nfa& nfa);
// The NFA's DFA as a table: each subset in the order found, and its successor on each class of
// symbols.
std::string format_steps(const Nfa& nfa, const Dfa& dfa, const Options& options = {});

// The format that this path and these options name. Throws InputError if there is none. The
// extension .txt names Walnut's, but only for an automaton over tracks.
std::string format_named(const std::string& path, const WriteOptions& options,
                         bool has_tracks = true);

// The path "-" is standard output. A file is replaced whole or not at all.
void write_automaton(const Nfa& nfa, const std::string& path, const WriteOptions& options = {});
void write_automaton(const Dfa& dfa, const std::string& path, const WriteOptions& options = {});
std::string format_automaton(const Nfa& nfa, const WriteOptions& options = {});
std::string format_automaton(const Dfa& dfa, const WriteOptions& options = {});

}  // namespace powerset
