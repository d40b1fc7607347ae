// The flags that several commands share, and the library options that they stand for.
#pragma once

#include "arguments.hpp"
#include "powerset/language.hpp"
#include "powerset/source.hpp"

namespace powerset::cli {

FlagGroup input_flags();
FlagGroup limit_flags();
FlagGroup engine_flags();
FlagGroup output_flags();
// All of the above, for a command that reads sources and writes an automaton.
std::vector<FlagGroup> automaton_flags(std::vector<Flag> own = {});

// The name of the variant that runs on MPI ranks.
std::string variant_on_ranks();

Options run_options(const Arguments& arguments);
PatternOptions pattern_options(const Arguments& arguments);
// What --tracks says about the operand with this index.
std::optional<std::vector<std::string>> track_names(const Arguments& arguments, std::size_t index);
// The operand with this index, as a source.
Nfa load_operand(const Arguments& arguments, std::size_t index = 0);

// Where -o points. It is checked at once, so that a bad path costs no long run.
class Destination {
 public:
  // `fallback` stands in for a missing -o; empty means that nothing is written.
  Destination(const Arguments& arguments, const std::string& fallback);

  [[nodiscard]] const std::string& path() const { return path_; }
  WriteOptions& options() { return options_; }
  [[nodiscard]] std::string_view format() const;

  template <class Automaton>
  void write(const Automaton& automaton) const {
    if (path_.empty()) return;
    while_writing([&] { write_automaton(automaton, path_, options_for(automaton)); });
    warn_of_lost_characters(automaton);
  }

 private:
  // Of the text formats, only Walnut's keeps the header that the next step on tracks needs.
  template <class Automaton>
  [[nodiscard]] WriteOptions options_for(const Automaton& automaton) const {
    WriteOptions options = options_;
    if (follows_tracks_ && !automaton.is_symbolic() &&
        (!automaton.alphabet().tracks().empty() || is_sentence(automaton.alphabet())))
      options.format = "walnut";
    return options;
  }
  void warn_of_lost_characters(const Nfa& nfa) const;
  static void warn_of_lost_characters(const Dfa& dfa);
  void while_writing(const std::function<void()>& write) const;

  std::string path_;
  WriteOptions options_;
  bool follows_tracks_;  // the command works on tracks, and names no format
};

// The flag whose file is standard output, or nothing.
std::string data_on_standard_output(const Arguments& arguments);

// Throws IoError if no file could be put there.
void require_writable(const std::string& path);

}  // namespace powerset::cli
