#pragma once

#include "powerset/formats.hpp"
#include "powerset/regex.hpp"
#include "text/text.hpp"

namespace powerset::detail {

// The union of one pattern a line. Blank lines are skipped.
Nfa compile_pattern_lines(const Text& text, const PatternOptions& pattern_options,
                          const Options& options, const WarningHandler& on_warning);

// The symbols that a value of --alphabet names.
Alphabet parse_alphabet(std::string_view text);

}  // namespace powerset::detail
