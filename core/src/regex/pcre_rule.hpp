// A rule of the form /pattern/flags or m#pattern#flags, as Snort and Suricata have them.
#pragma once

#include <string>
#include <string_view>

#include "regex/atoms.hpp"

namespace powerset::detail {

struct PcreRule {
  std::string text;       // up to the closing slash, with each byte as the character of that number
  std::size_t begin = 1;  // of the pattern in it
  PatternFlags flags{};
  bool is_anchored = false;
  std::string buffer_flags{};  // Snort's, which say where in a packet to search
};

// `origin` starts each message. Throws InputError.
PcreRule read_pcre_rule(std::string_view line, const std::string& origin);

// Whether it was probably meant as one.
bool looks_like_pcre_rule(std::string_view line);

}  // namespace powerset::detail
