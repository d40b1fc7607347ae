// A source is a path, "-" for standard input, or a generator such as "blowup:n=22".
// docs/generators.md lists the generators. The same text always gives the same automaton.
#pragma once

#include <string>

#include "powerset/formats.hpp"
#include "powerset/regex.hpp"
#include "powerset/words.hpp"

namespace powerset {

struct SourceOptions {
  ReadOptions read{};
  PatternOptions pattern{};
  Options run{};  // limits while reading or generating, and the subset constructions that `~` needs
  // For answer_words() and answer_lines() alone. With it, patterns may give an NFA of their parts,
  // which can be exponentially smaller than their own. It then says how to join them.
  RuleParts* parts = nullptr;
};

// The generator that a source names, or nothing for a file. Throws InputError for an unknown one.
std::string_view family_of(std::string_view source);

// Any other source than a pattern gains the symbols of `alphabet` or `unicode`, or reads bytes
// where patterns would.
Nfa load_source(const std::string& source, const SourceOptions& options = {});

}  // namespace powerset
