#include "language/alignment.hpp"

#include <fmt/format.h>

#include "bisimulation/quotient.hpp"
#include "language/numeration.hpp"

namespace powerset::detail {
namespace {

Tracks tracks_of(const Alphabet& alphabet) {
  return alphabet.data().layout ? *alphabet.data().layout : TuplesOf(alphabet).tracks;
}

Nfa sentence_beside(const Nfa& sentence, const Nfa& other) {
  const bool is_true = useful_states(sentence.graph()).size != 0;
  return only_valid(all_words_over(other.alphabet(), is_true));
}

}  // namespace

std::vector<bool> tracks_beside(const Places& places, std::size_t tracks) {
  std::vector<bool> is_beside(tracks, true);
  for (const std::size_t place : places) {
    if (place != kDroppedTrack) is_beside[place] = false;
  }
  return is_beside;
}

Nfa on_tracks(const Nfa& nfa, const TupleCodes& codes, const Places& places) {
  const TuplesOf old(nfa.alphabet());
  const std::vector<std::uint32_t> free =
      codes.codes_on(tracks_beside(places, codes.tracks().size()));
  SymbolParts parts(nfa.alphabet().size());
  for (Symbol symbol = 0; symbol < parts.size(); ++symbol) {
    std::uint32_t code = 0;
    bool fits = true;
    for (std::size_t track = 0; track < places.size(); ++track) {
      if (places[track] == kDroppedTrack) continue;
      const std::size_t first = std::ranges::find(places, places[track]) - places.begin();
      const auto own = codes.code_of(places[track], old[symbol][track]);
      fits = fits && own && old[symbol][track] == old[symbol][first];
      code += first == track ? own.value_or(0) : 0;
    }
    if (!fits) continue;
    for (const std::uint32_t rest : free) parts[symbol].push_back(codes.symbol_of(code + rest));
  }
  return on_parts(nfa, codes.alphabet(), parts);
}

std::optional<Track> common_track(const Track& first, const Track& second) {
  const bool both_have_systems = first.has_system() && second.has_system();
  if (both_have_systems && (first.is_lsd() != second.is_lsd() || first.system() != second.system()))
    return std::nullopt;
  const bool prefers_second =
      second.representations || (second.has_system() && !first.has_system());
  Track track = prefers_second ? second : first;
  Digits digits = first.digits;
  digits.insert(digits.end(), second.digits.begin(), second.digits.end());
  const Track all = track_of_digits(std::move(digits));
  if (all.digits != track.digits && track.is_known) track = all;
  track.digits = all.digits;
  track.name = first.name.empty() ? second.name : first.name;
  return track;
}

Alignment::Alignment(const Alphabet& first, const Alphabet& second) {
  const Tracks left = tracks_of(first);
  const Tracks right = tracks_of(second);
  const bool by_names = left.are_named() && right.are_named();
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("the first automaton has the tracks {}, and the second {}: {}",
                                 left.header(), right.header(), cause));
  };
  if (!by_names && left.size() != right.size())
    refuse("they are not equally many. Name those of both, as with --tracks i --tracks i,j");
  // Named tracks stand in the order of their names.
  for (auto one = left.begin(), other = right.begin(); one != left.end() || other != right.end();) {
    const bool takes_one =
        one != left.end() && (!by_names || other == right.end() || one->name <= other->name);
    const bool takes_other =
        other != right.end() && (!by_names || one == left.end() || other->name <= one->name);
    if (takes_one) of_first.push_back(tracks.size());
    if (takes_other) of_second.push_back(tracks.size());
    const auto track = common_track(takes_one ? *one : *other, takes_other ? *other : *one);
    if (!track) {
      refuse(fmt::format("track {} cannot be both {} and {}",
                         by_names ? one->name : std::to_string(tracks.size() + 1), one->spelling,
                         other->spelling));
    }
    tracks.push_back(track.value_or(Track()));
    one += takes_one ? 1 : 0;
    other += takes_other ? 1 : 0;
  }
}

bool both_have_tracks(const Nfa& first, const Nfa& second) {
  return !first.alphabet().tracks().empty() && !second.alphabet().tracks().empty();
}

std::pair<Nfa, Nfa> on_common_tracks(const Nfa& first, const Nfa& second) {
  const bool is_first_sentence = is_of_sentence(first.alphabet());
  if (is_first_sentence != is_of_sentence(second.alphabet())) {
    if (is_first_sentence) return {sentence_beside(first, second), second};
    return {first, sentence_beside(second, first)};
  }
  if (!both_have_tracks(first, second) || &first.alphabet().data() == &second.alphabet().data())
    return {first, second};
  const Alignment alignment(first.alphabet(), second.alphabet());
  const TupleCodes codes(alignment.tracks);
  const auto moved = [&](const Nfa& nfa, const Places& places) {
    return only_valid(on_tracks(nfa, codes, places), tracks_beside(places, codes.tracks().size()));
  };
  return {moved(first, alignment.of_first), moved(second, alignment.of_second)};
}

}  // namespace powerset::detail
