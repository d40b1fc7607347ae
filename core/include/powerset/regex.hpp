// From patterns to NFAs and back. docs/patterns.md describes the syntax.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "powerset/determinize.hpp"

namespace powerset {

struct PatternOptions {
  std::string syntax = "standard";        // or extended, textbook, pcre
  std::string construction = "thompson";  // or sipser, gnfa
  // What `.` and negated classes range over, written like the inside of a class: "a-z0-9".
  std::optional<std::string> alphabet{};
  bool unicode = false;           // its characters are shown as ranges throughout
  bool utf8 = false;              // the automaton reads the characters' UTF-8 bytes
  bool search = false;            // it accepts the words that contain a match
  bool skip_unsupported = false;  // a file's patterns that cannot be translated are left out
  // "all" gives each pattern of a set its number as an output, and "first" keeps only the lowest.
  std::string report{};
};

// `options` governs the subset constructions that `~` needs. By default the NFA reads all of
// Unicode, and its symbols are ranges of characters.
Nfa compile_pattern(std::string_view pattern, const PatternOptions& pattern_options = {},
                    const Options& options = {});

// The union of the patterns, which are numbered from 1.
Nfa compile_patterns(std::span<const std::string> patterns,
                     const PatternOptions& pattern_options = {}, const Options& options = {});

struct ToRegexOptions {
  std::string method = "elimination";    // or kleene
  std::uint64_t max_length = 4'000'000;  // in bytes; a longer pattern throws LimitError
  bool bytes = false;  // bytes are printed one by one, and not as the text that they spell
};

// One line in the standard syntax. The options' warning says if it leaves out bytes that are no
// text.
std::string to_regex(const Nfa& nfa, const ToRegexOptions& regex_options = {},
                     const Options& options = {});

}  // namespace powerset
