// Words as people type them.
//
// A text is read character by character, or byte by byte where the automaton reads bytes. Longer
// symbols, and assignments to variables, stand between spaces.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>
#include "powerset/automata.hpp"

namespace powerset {

// The word's outputs in rising order, or nothing if it is rejected. Throws InputError if it should
// be UTF-8, and is not.
std::optional<Outputs> which_text(const Automaton& automaton, std::string_view text);

// Says how the outputs of an NFA that was loaded in parts make up its rules.
struct RuleParts {
  // A word matches it if it has so many outputs from the first on.
  struct Rule {
    std::int32_t number;
    std::int32_t first_part;
    std::int32_t parts;
  };

  std::vector<Rule> rules{};      // in the order of their parts
  std::size_t most_reported = 0;  // of the rules that a word matches
};

struct Answering {
  // It gets a line for each word, in their order: "reject", or "accept" and perhaps the outputs.
  std::function<void(std::string_view)> print;
  bool shows_outputs = false;
  std::string encoding{};  // of a file that does not mark its own; empty: UTF-8
  RuleParts parts{};       // if load_source() has filled them in
};

// These say whether all words were accepted. They use the options' threads, and warn of a symbol
// that the alphabet lacks. The second answers each line of a file as it arrives; "-" is standard
// input.
bool answer_words(const Nfa& nfa, std::span<const std::string> words, const Answering& answering,
                  const Options& options = {});
bool answer_lines(const Nfa& nfa, const std::string& path, const Answering& answering,
                  const Options& options = {});

}  // namespace powerset
