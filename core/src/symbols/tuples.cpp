#include "symbols/tuples.hpp"

#include <fmt/format.h>

#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {

TuplesOf::TuplesOf(const Alphabet& alphabet) {
  const bool has_tracks = has_header(alphabet);
  if (has_tracks)
    tracks = alphabet.data().layout ? *alphabet.data().layout : parse_tracks(alphabet.tracks());
  Pacer pacer;
  for (const std::string& name : alphabet.names()) {
    const Digits tuple = tuple_named(name).value_or(Digits());
    if (!has_tracks && digits_.empty()) tracks.assign(tuple.size(), {"{", {}, false});
    if (tuple.empty() || tuple.size() != tracks.size()) {
      throw InputError(
          fmt::format("the symbol {} does not fit on tracks: all must be integers, or tuples of "
                      "one length such "
                      "as [0,1]",
                      excerpt(name)));
    }
    for (std::size_t index = 0; index < tuple.size(); ++index) {
      Digits& own = tracks[index].digits;
      const auto place = std::ranges::lower_bound(own, tuple[index]);
      if (place != own.end() && *place == tuple[index]) continue;
      if (tracks[index].is_known)
        throw InputError(fmt::format("the symbol {} does not fit the header {}", excerpt(name),
                                     tracks.header()));
      own.insert(place, tuple[index]);
    }
    digits_.insert(digits_.end(), tuple.begin(), tuple.end());
    pacer.step(16);
  }
  if (has_tracks) return;
  for (Track& track : tracks) track = track_of_digits(track.digits);
}

TupleCodes::TupleCodes(Tracks tracks) : strides_(tracks.size()) {
  std::uint64_t count = 1;
  std::vector<std::span<const std::int32_t>> last_first;
  for (std::size_t index = tracks.size(); index-- > 0;) {
    strides_[index] = static_cast<std::uint32_t>(count);
    count *= last_first.emplace_back(tracks[index].digits).size();
    if (count > kMostWalnutSymbols || tracks.size() > kMostTracks) {
      throw LimitError(fmt::format("the tracks {} pass the limit of {} tracks or {} symbols",
                                   excerpt(tracks.header()), kMostTracks, kMostWalnutSymbols));
    }
  }
  std::vector<std::string> names;
  reserve_more(names, count);
  Pacer pacer;
  for_each_tuple(last_first, [&](const Digits& tuple) {
    names.push_back(tuple_name(Digits(tuple.rbegin(), tuple.rend())));
    pacer.step(16);
  });
  std::string header = tracks.header();
  alphabet_ =
      make_alphabet({names, std::move(header), std::make_shared<const Tracks>(std::move(tracks))});
  for (const std::string& name : names) {
    const auto same_place = static_cast<Symbol>(symbols_.size());
    symbols_.push_back(alphabet_.name(same_place) == name ? same_place
                                                          : alphabet_.find(name).value_or(0));
  }
}

std::optional<std::uint32_t> TupleCodes::code_of(std::size_t track, std::int32_t digit) const {
  const Digits& digits = tracks()[track].digits;
  const auto place = std::ranges::lower_bound(digits, digit);
  if (place == digits.end() || *place != digit) return std::nullopt;
  return static_cast<std::uint32_t>(place - digits.begin()) * strides_[track];
}

std::vector<std::uint32_t> TupleCodes::codes_on(const std::vector<bool>& is_chosen) const {
  std::vector<std::uint32_t> codes{0};
  for (std::size_t track = 0; track < is_chosen.size(); ++track) {
    if (!is_chosen[track]) continue;
    for (const std::uint32_t code : std::exchange(codes, {})) {
      for (std::uint32_t place = 0; place < tracks()[track].digits.size(); ++place)
        codes.push_back(code + place * strides_[track]);
    }
  }
  return codes;
}

Alphabet with_layout(const Alphabet& alphabet, Tracks tracks) {
  std::string header = tracks.header();
  return make_alphabet(
      {alphabet.names(), std::move(header), std::make_shared<const Tracks>(std::move(tracks))});
}

}  // namespace powerset::detail
