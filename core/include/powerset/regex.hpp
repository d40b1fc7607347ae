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
  bool unicode = false;           // the alphabet is every character, in ranges
  bool utf8 = false;              // the automaton reads the characters' UTF-8 bytes
  bool search = false;            // it accepts the words that contain a match
  bool skip_unsupported = false;  // a file's patterns that cannot be translated are left out
  // "all" gives each pattern of a set its number as an output, and "first" keeps only the lowest.
  std::string report{};
};

// `options` governs the subset constructions that `~` needs. By default the NFA's alphabet is code
// points 0 to 255 and those that the pattern names. It also matches the other characters that its
// dots and negated classes cover, and so does every result that is made from it.
Nfa compile_pattern(std::string_view pattern, const PatternOptions& pattern_options = {},
                    const Options& options = {});

// The union of the patterns, which are numbered from 1.
Nfa compile_patterns(std::span<const std::string> patterns,
                     const PatternOptions& pattern_options = {}, const Options& options = {});

struct ToRegexOptions {
  std::string method = "elimination";    // or kleene
  std::uint64_t max_length = 4'000'000;  // in bytes; a longer pattern throws LimitError
};

// One line in the standard syntax.
std::string to_regex(const Nfa& nfa, const ToRegexOptions& regex_options = {},
                     const Options& options = {});

}  // namespace powerset
