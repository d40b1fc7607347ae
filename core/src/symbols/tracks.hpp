// The header of a Walnut file: a set of digits or a numeration system for each track. A symbol has
// one digit on each, and is named 1 with one track, or [1,0] with several.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "text/text.hpp"

namespace powerset::detail {

using Digits = std::vector<std::int32_t>;

inline constexpr std::size_t kMostWalnutSymbols = 1 << 20;
inline constexpr std::size_t kMostTracks = 64;

struct Track {
  // Otherwise it is a set of digits.
  [[nodiscard]] bool has_system() const { return !spelling.starts_with('{'); }
  [[nodiscard]] bool is_lsd() const { return spelling.starts_with("lsd"); }
  // Without its order, such as "2" or "fib".
  [[nodiscard]] std::string_view system() const { return std::string_view(spelling).substr(4); }
  // Whether the words that stand for numbers are known without a file.
  [[nodiscard]] bool is_built_in() const;
  [[nodiscard]] bool is_defined() const { return representations || is_built_in(); }

  std::string spelling;
  Digits digits;         // sorted
  bool is_known = true;  // a system that a user has defined has only 0 and 1 for certain
  std::string name{};
  // From a folder of bases: the words that stand for numbers, most significant digit first.
  std::optional<Nfa> representations{};
};

struct Tracks : std::vector<Track> {
  using vector::vector;

  [[nodiscard]] std::string header() const;
  [[nodiscard]] bool are_named() const { return !empty() && !front().name.empty(); }
};

// The end of a message about a system that is not defined.
std::string how_to_define(const Track& track);

Tracks parse_tracks(std::string_view header, const Lines& lines);
// For a header that stands in no file.
Tracks parse_tracks(std::string_view header);
Track track_of_digits(Digits digits);

// Takes an integer off the front. As in Walnut, blanks may stand before it and after its sign.
std::optional<std::int32_t> take_integer(std::string_view& text);

std::string tuple_name(std::span<const std::int32_t> tuple);
// Nothing unless tuple_name() gives exactly this name.
std::optional<Digits> tuple_named(std::string_view name);

// Calls visit(tuple) for each way to take one digit from each choice, the first changing fastest.
template <class Visit>
void for_each_tuple(const std::vector<std::span<const std::int32_t>>& choices, Visit visit) {
  std::vector<std::size_t> places(choices.size());
  Digits tuple(choices.size());
  for (std::size_t carried = 0; carried < choices.size();) {
    for (std::size_t track = 0; track < choices.size(); ++track)
      tuple[track] = choices[track][places[track]];
    visit(tuple);
    for (carried = 0; carried < choices.size() && ++places[carried] == choices[carried].size();
         ++carried)
      places[carried] = 0;
  }
}

}  // namespace powerset::detail
