#include "symbols/tracks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// The number of digits in the systems that come with Walnut, or 0.
std::size_t digits_in_system(std::string_view system) {
  constexpr std::array<std::pair<std::string_view, std::size_t>, 9> kSystems = {{{"fib", 2},
                                                                                 {"trib", 2},
                                                                                 {"nara", 2},
                                                                                 {"pisot4", 2},
                                                                                 {"neg_fib", 2},
                                                                                 {"pell", 3},
                                                                                 {"kim", 3},
                                                                                 {"ns", 4},
                                                                                 {"tib", 4}}};
  for (const auto& [name, digits] : kSystems) {
    if (system == name) return digits;
  }
  if (system.starts_with("neg_")) system.remove_prefix(4);
  return is_digits(system) ? parse_number<std::size_t>(system).value_or(SIZE_MAX) : 0;
}

// As in Walnut, the underscore may be missing, and so may the order, for msd, or the base, for 2.
Track system_track(std::string_view given, const Lines& lines) {
  const bool has_order = given.starts_with("msd") || given.starts_with("lsd");
  std::string_view system = given.substr(has_order ? 3 : 0);
  if (has_order && system.size() > 1 && system.starts_with('_')) system.remove_prefix(1);
  if (system.empty()) system = "2";
  const std::size_t count = digits_in_system(system);
  if (count > kMostWalnutSymbols)
    lines.fail(
        fmt::format("{} passes the limit of {} symbols", excerpt(given), kMostWalnutSymbols));
  Track track{fmt::format("{}_{}", has_order ? given.substr(0, 3) : "msd", system),
              Digits(std::max<std::size_t>(2, count)), count >= 2};
  std::iota(track.digits.begin(), track.digits.end(), 0);
  return track;
}

// The text between the braces.
Track set_track(std::string_view list, const Lines& lines) {
  Digits given;
  for (std::string_view rest = list;; rest.remove_prefix(1)) {
    const auto digit = take_integer(rest);
    rest = trimmed(rest);
    if (!digit || !(rest.empty() || rest.starts_with(',')))
      lines.fail(fmt::format("expected integers between commas, but found {}", excerpt(list)));
    given.push_back(*digit);
    if (rest.empty()) break;
  }
  // The header keeps the order in which they were given.
  return {fmt::format("{{{}}}", fmt::join(given, ", ")), track_of_digits(given).digits};
}

}  // namespace

bool Track::is_built_in() const {
  if (!has_system()) return true;
  const std::string_view own = system();
  return is_known && (own == "fib" || own == "trib" || own == "pell" ||
                      is_digits(own.substr(own.starts_with("neg_") ? 4 : 0)));
}

std::string how_to_define(const Track& track) {
  return fmt::format(
      "With --bases, or in Python bases=, name a folder like Walnut's Custom Bases that has "
      "{0}_addition.txt, and {0}.txt unless every word is a number",
      track.spelling);
}

std::string Tracks::header() const {
  std::string text;
  for (const Track& track : *this) text.append(text.empty() ? "" : " ").append(track.spelling);
  return text;
}

Track track_of_digits(Digits digits) {
  std::ranges::sort(digits);
  digits.erase(std::ranges::unique(digits).begin(), digits.end());
  std::string spelling = fmt::format("{{{}}}", fmt::join(digits, ", "));
  return {std::move(spelling), std::move(digits)};
}

Tracks parse_tracks(std::string_view header) {
  const Text text{"the header " + excerpt(header), ""};
  return parse_tracks(header, Lines(text));
}

Tracks parse_tracks(std::string_view header, const Lines& lines) {
  Tracks tracks;
  std::size_t symbols = 1;
  for (header = trimmed(header); !header.empty();) {
    const auto is_in_word = [](char byte) {
      return byte == '_' || std::isalnum(static_cast<unsigned char>(byte)) != 0;
    };
    std::size_t length = std::ranges::find_if_not(header, is_in_word) - header.begin();
    if (length != 0) {
      tracks.push_back(system_track(header.substr(0, length), lines));
    } else if (const std::size_t close = header.find('}');
               header.starts_with('{') && close != std::string_view::npos) {
      tracks.push_back(set_track(header.substr(1, close - 1), lines));
      length = close + 1;
    } else {
      lines.fail(
          fmt::format("expected a track such as msd_2 or {{0, 1}}, but found {}", excerpt(header)));
    }
    symbols *= tracks.back().digits.size();
    if (symbols > kMostWalnutSymbols || tracks.size() > kMostTracks)
      lines.fail(fmt::format("the header passes the limit of {} tracks or {} symbols", kMostTracks,
                             kMostWalnutSymbols));
    header = trimmed(header.substr(length));
  }
  return tracks;
}

std::optional<std::int32_t> take_integer(std::string_view& text) {
  std::string_view rest = trimmed(text);
  const bool is_negative = rest.starts_with('-');
  if (is_negative || rest.starts_with('+')) rest = trimmed(rest.substr(1));
  const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
  const auto value = parse_number<std::int64_t>(digits);
  if (!value || *value > std::int64_t{INT32_MAX} + (is_negative ? 1 : 0)) return std::nullopt;
  text = rest.substr(digits.size());
  return static_cast<std::int32_t>(is_negative ? -*value : *value);
}

std::string tuple_name(std::span<const std::int32_t> tuple) {
  return tuple.size() == 1 ? std::to_string(tuple[0]) : fmt::format("[{}]", fmt::join(tuple, ","));
}

std::optional<Digits> tuple_named(std::string_view name) {
  std::vector<std::string_view> fields;
  split_fields(name, "[,]", fields);
  Digits tuple;
  for (std::string_view field : fields) tuple.push_back(take_integer(field).value_or(0));
  if (tuple.empty() || tuple_name(tuple) != name) return std::nullopt;
  return tuple;
}

}  // namespace powerset::detail
