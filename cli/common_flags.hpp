// The flags that several commands share, and the library options that they stand for.
#pragma once

#include "arguments.hpp"
#include "powerset/language.hpp"
#include "powerset/source.hpp"
#include "powerset/words.hpp"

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
// This loads the library of --plugin, if that flag is given.
Options with_plugin(Options options, const Arguments& arguments);
// The variant's name, or the plugin's.
std::string variant_shown(const Arguments& arguments, const Options& options);
std::optional<std::uint64_t> whole_number_in(const Arguments& arguments, const std::string& flag);
double seconds_in(const Arguments& arguments, const std::string& flag);
PatternOptions pattern_options(const Arguments& arguments);
// What --tracks says about the operand with this index.
std::optional<std::vector<std::string>> track_names(const Arguments& arguments, std::size_t index);
// The operand with this index, as a source.
Nfa load_operand(const Arguments& arguments, std::size_t index = 0, RuleParts* parts = nullptr);

// Where -o points. It is checked at once, so that a bad path costs no long run.
class Destination {
 public:
  // `fallback` stands in for a missing -o; empty means that nothing is written.
  Destination(const Arguments& arguments, const std::string& fallback);

  [[nodiscard]] std::string format() const { return format_named(path_, options_); }
  [[nodiscard]] bool is_mata_or_nothing() const {
    return path_.empty() || (format() == "mata" && !options_.prefers_walnut);
  }
  // Throws InputError if no result of these could be written there.
  void check(std::span<const Nfa> operands) const;
  void write(const Automaton& automaton) const;
  // For a result that is not in one place.
  void write_by(const std::function<void(const WriteOptions&)>& write) const;
  // With --subsets, each state is labelled with its own.
  void write_subsets(const Nfa& nfa, const Dfa& dfa, const Options& options);

 private:
  std::string path_;
  WriteOptions options_;
  bool labels_subsets_;
};

// The flag whose file is standard output, or nothing.
std::string data_on_standard_output(const Arguments& arguments);

// Opens the file at once, so that a bad path costs no long run, and then writes what make() gives.
void write_text(const std::string& path, const std::function<std::string()>& make);

}  // namespace powerset::cli
