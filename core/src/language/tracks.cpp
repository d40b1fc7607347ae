#include "language/tracks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "bisimulation/quotient.hpp"
#include "language/alignment.hpp"
#include "language/numeration.hpp"
#include "powerset/language.hpp"
#include "text/choice.hpp"
#include "text/unicode.hpp"

namespace powerset {
namespace detail {
namespace {

std::size_t place_of_track(const Tracks& tracks, const std::string& given) {
  const std::size_t place = is_digits(given)
                                ? parse_number<std::size_t>(given).value_or(0) - 1
                                : std::ranges::find(tracks, given, &Track::name) - tracks.begin();
  if (place < tracks.size() && !given.empty()) return place;
  std::vector<std::string> names;
  std::ranges::transform(tracks, std::back_inserter(names), &Track::name);
  throw InputError(fmt::format("there is no track {}: the automaton has {}", excerpt(given),
                               tracks.are_named()
                                   ? fmt::format("{}", fmt::join(names, ", "))
                                   : fmt::format("{}, without names", tracks.size())));
}

// As in Walnut, all tracks must have systems, and those one order.
std::string order_of(const Tracks& tracks) {
  for (const std::string order : {"msd", "lsd"}) {
    if (std::ranges::all_of(tracks,
                            [&](const Track& own) { return own.spelling.starts_with(order); }))
      return order;
  }
  return "none";
}

// A word is then accepted if it was with any number of leading zeros.
Graph closed_under_leading(Graph graph, Symbol zero) {
  Buffer<Word> is_initial(words_for(graph.size()));
  Buffer<Word> follows_zero(words_for(graph.size()));
  for (const State state : graph.initial) set_bit(is_initial.data(), state);
  Pacer pacer;
  for (std::size_t next = 0; next < graph.initial.size(); ++next, pacer.step()) {
    for (const Symbol symbol : {zero, kEpsilon}) {
      for (const Edge edge : graph.row_on(graph.initial[next], symbol)) {
        if (symbol == zero) set_bit(follows_zero.data(), edge.target);
        if (claim_bit(is_initial.data(), edge.target)) graph.initial.push_back(edge.target);
      }
    }
  }
  sort_unique(graph.initial);
  if (std::ranges::equal(is_initial, follows_zero)) return graph;
  graph.initial.push_back(graph.size());  // it reads the further zeros
  for (const State state : graph.initial) graph.edges.push_back({zero, state});
  graph.close_row(false);
  return graph;
}

// A word is then accepted if it was with some zeros after it.
Graph without_trailing(const Graph& graph, Symbol zero) {
  Graph result = graph.copy();
  const Graph backward = reversed(graph);
  std::vector<State> pending = backward.initial;
  Pacer pacer;
  for (std::size_t next = 0; next < pending.size(); ++next, pacer.step()) {
    for (const Symbol symbol : {zero, kEpsilon}) {
      for (const Edge edge : backward.row_on(pending[next], symbol)) {
        if (claim_bit(result.finals.data(), edge.target)) pending.push_back(edge.target);
      }
    }
  }
  return result;
}

bool has_other_characters(const Alphabet& alphabet) {
  return std::ranges::any_of(alphabet.names(), [](const std::string& name) {
    return characters_named(name) && !is_digits(name);
  });
}

// A pattern has all characters, of which a system takes its digits. Its symbols with longer names,
// such as [0,1], tell how many tracks there are.
Nfa over_digits_of(const Nfa& pattern, const Track& system) {
  const Alphabet& old = pattern.alphabet();
  std::size_t tracks = 1;
  for (const std::string& name : old.names())
    tracks = std::max(tracks, tuple_named(name).value_or(Digits()).size());
  const TupleCodes codes(Tracks(tracks, system));
  require_known_digits(codes.alphabet());
  SymbolParts parts(old.size());
  for (Symbol tuple = 0; tuple < codes.alphabet().size(); ++tuple) {
    if (const auto own = old.symbol_for(codes.alphabet().name(tuple))) parts[*own].push_back(tuple);
  }
  Nfa result = on_parts(pattern, codes.alphabet(), parts);
  if (useful_states(result.graph()).size == 0 && useful_states(pattern.graph()).size != 0)
    throw InputError(fmt::format("the pattern has no word over the digits of {}", system.spelling));
  return result;
}

Nfa padded(const Nfa& nfa, const TupleCodes& codes, const std::string& pad) {
  const std::string order = pad.empty() ? order_of(codes.tracks()) : pad;
  const auto zero = nfa.alphabet().find(tuple_name(Digits(codes.tracks().size())));
  if (!zero && !pad.empty() && pad != "none")
    throw InputError(
        fmt::format("the tracks {} have no zeros to pad with", codes.tracks().header()));
  const Graph& graph = nfa.graph();
  if (order == "none" || !zero || count_bits(graph.finals.data(), graph.finals.size()) == 0)
    return nfa;
  return make_nfa(nfa.alphabet(), order == "msd" ? closed_under_leading(graph.copy(), *zero)
                                                 : without_trailing(graph, *zero));
}

}  // namespace
}  // namespace detail

bool is_sentence(const Alphabet& alphabet) { return detail::is_of_sentence(alphabet); }

Nfa detail::with_named_tracks(const Nfa& nfa, const std::vector<std::string>& names) {
  const Tracks old = TuplesOf(nfa.alphabet()).tracks;
  if (names.size() != old.size()) {
    throw InputError(fmt::format("the automaton has {} track{}{}{}, but {} names are given",
                                 old.size(), old.size() == 1 ? "" : "s", old.empty() ? "" : ", ",
                                 old.header(), names.size()));
  }
  if (old.empty()) return nfa;
  std::vector<std::string> sorted = names;
  sort_unique(sorted);
  Tracks tracks(sorted.size());
  Places places;
  for (std::size_t index = 0; index < names.size(); ++index) {
    const std::string& name = names[index];
    if (name.empty() || is_digits(name))
      throw InputError(
          fmt::format("a track cannot be named {}: a number is a place", excerpt(name)));
    Track& track =
        tracks[places.emplace_back(std::ranges::lower_bound(sorted, name) - sorted.begin())];
    const auto both = common_track(track.name.empty() ? old[index] : track, old[index]);
    if (!both)
      throw InputError(fmt::format("track {} cannot be both {} and {}", name, track.spelling,
                                   old[index].spelling));
    track = *both;
    track.name = name;
  }
  return on_tracks(nfa, TupleCodes(std::move(tracks)), places);
}

Nfa with_system(const Nfa& nfa, const std::string& system) {
  if (nfa.is_symbolic()) throw InputError("variables have no numeration system");
  const detail::Tracks given = detail::parse_tracks(system);
  if (given.size() != 1 || !given[0].has_system())
    throw InputError(fmt::format("{} is no system such as msd_fib", detail::excerpt(system)));
  if (detail::has_other_characters(nfa.alphabet())) return detail::over_digits_of(nfa, given[0]);
  detail::Tracks tracks = detail::TuplesOf(nfa.alphabet()).tracks;
  if (tracks.empty()) return nfa;
  detail::Places places;
  for (detail::Track& track : tracks) {
    places.push_back(places.size());
    if (track.has_system()) continue;
    const std::string digits = track.spelling;
    track = common_track(track, given[0]).value_or(track);
    if (!track.has_system())
      throw InputError(fmt::format("{} lacks some of the digits {}", system, digits));
  }
  return on_tracks(nfa, detail::TupleCodes(std::move(tracks)), places);
}

Nfa detail::without_tracks(const Nfa& nfa, const std::vector<std::string>& tracks,
                           const std::string& pad) {
  const Tracks old = TuplesOf(nfa.alphabet()).tracks;
  std::vector<bool> is_dropped(old.size());
  for (const std::string& track : tracks) is_dropped[place_of_track(old, track)] = true;
  Tracks kept;
  Places places;
  for (std::size_t index = 0; index < old.size(); ++index) {
    places.push_back(is_dropped[index] ? kDroppedTrack : kept.size());
    if (!is_dropped[index]) kept.push_back(old[index]);
  }
  const Nfa valid = only_valid(nfa, is_dropped);
  const TupleCodes codes(std::move(kept));
  if (codes.tracks().empty())
    return all_words_over(codes.alphabet(), useful_states(valid.graph()).size != 0);
  return padded(on_tracks(valid, codes, places), codes, pad);
}

}  // namespace powerset
