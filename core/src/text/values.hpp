// The values of options. Each parser throws an InputError that names the option and its range.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace powerset::detail {

std::uint64_t parse_whole(std::string_view name, std::string_view text, std::uint64_t least,
                          std::uint64_t most);
double parse_real(std::string_view name, std::string_view text, double least, double most);
// "4G", "512MiB" or plain bytes. The units are powers of 1024.
std::uint64_t parse_bytes(std::string_view name, std::string_view text);
// "3%" or "0.03".
double parse_fraction(std::string_view name, std::string_view text);

inline std::uint64_t parse_max_states(std::string_view text) {
  return parse_whole("max-states", text, 1, UINT64_MAX);
}
inline double parse_timeout(std::string_view text) {
  return parse_real("timeout", text, 0.001, 1e9);
}

// NAME=VALUE, as its two parts.
std::pair<std::string, std::string> parse_switch(std::string_view text);

}  // namespace powerset::detail
