#include "text/values.hpp"

#include <fmt/format.h>

#include <cmath>

#include "powerset/errors.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

template <class Number>
Number parse_in_range(std::string_view name, std::string_view text, Number least, Number most) {
  const auto value = parse_number<Number>(trimmed(text));
  if (value && *value >= least && *value <= most) return *value;
  throw InputError(fmt::format("{} must be a {} in the range {} to {}, not {}", name,
                               std::is_integral_v<Number> ? "whole number" : "number", least, most,
                               excerpt(text)));
}

}  // namespace

std::uint64_t parse_whole(std::string_view name, std::string_view text, std::uint64_t least,
                          std::uint64_t most) {
  return parse_in_range(name, text, least, most);
}

double parse_real(std::string_view name, std::string_view text, double least, double most) {
  return parse_in_range(name, text, least, most);
}

std::uint64_t parse_bytes(std::string_view name, std::string_view text) {
  const std::string lower = ascii_lower(trimmed(text));
  const std::size_t digits = std::min(lower.size(), lower.find_first_not_of("0123456789."));
  std::string_view unit = trimmed(std::string_view(lower).substr(digits));
  const std::size_t power = unit.empty() ? 0 : std::string_view("kmgt").find(unit.front()) + 1;
  unit.remove_prefix(power == 0 ? 0 : 1);
  const double bytes = std::ldexp(parse_number<double>(lower.substr(0, digits)).value_or(0),
                                  10 * static_cast<int>(power));
  if (bytes < 1 || bytes > 0x1p60 || !(unit.empty() || unit == "b" || unit == "ib")) {
    throw InputError(
        fmt::format("{} must be a size in the range 1 to 1048576T, such as 512M or 4G, not {}",
                    name, excerpt(text)));
  }
  return static_cast<std::uint64_t>(bytes);
}

double parse_fraction(std::string_view name, std::string_view text) {
  if (text.ends_with('%')) return parse_real(name, text.substr(0, text.size() - 1), 0, 100) / 100;
  return parse_real(fmt::format("{} without a % sign", name), text, 0, 1);
}

std::pair<std::string, std::string> parse_switch(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format(
        "a switch is written NAME=VALUE, not {}; 'powerset switches' lists them", excerpt(text)));
  }
  return {std::string(trimmed(text.substr(0, equals))),
          std::string(trimmed(text.substr(equals + 1)))};
}

}  // namespace powerset::detail
