#include "formats/alphabet_keys.hpp"
#include <fmt/format.h>
#include <filesystem>
#include "automata/nfa_data.hpp"
#include "language/numeration.hpp"
#include "symbols/tuples.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// As a track keeps them: over its digits alone, with the most significant one first.
Nfa valid_words_in(const Nfa& words, bool is_lsd, const std::string& name) {
  if (TuplesOf(words.alphabet()).tracks.size() != 1 || words.has_outputs())
    throw InputError(
        name + ": the valid words of a system must have one track, and only the outputs 0 and 1");
  const Graph& graph = words.graph();
  return make_nfa(Alphabet(words.alphabet().names()), is_lsd ? reversed(graph) : graph.copy());
}

void set_valid_words(Track& track, const Nfa& words) {
  track.digits = TuplesOf(words.alphabet()).tracks.at(0).digits;
  track.is_known = true;
  track.representations = words;
}

struct BaseFile {
  std::string path;
  bool is_lsd;
};

// As in Walnut, the file of the other order will do.
std::optional<BaseFile> base_file(const Track& track, std::string_view kind,
                                  const ReadOptions& options) {
  for (const bool is_lsd : {track.is_lsd(), !track.is_lsd()}) {
    const std::string path =
        fmt::format("{}/{}_{}{}.txt", options.bases, is_lsd ? "lsd" : "msd", track.system(), kind);
    if (std::error_code ignored; std::filesystem::exists(path, ignored))
      return BaseFile{path, is_lsd};
  }
  return std::nullopt;
}

}  // namespace

void write_alphabet_keys(const Alphabet& kept, const Alphabet& shown, Output& out) {
  // Beyond Latin-1 characters cannot be taken for bytes, and within ASCII it makes no difference.
  const char32_t last = shown.data().last_character;
  const bool needs_saying =
      (last > 0x7F && last <= kLatin1.last) || (has_ranges(shown) && !kept.data().listed.empty());
  if (has_header(kept)) {
    out << "%Reads tracks";
    for (const Track& track : parse_tracks(kept.tracks()))
      out << ' ' << mata_spelling(track.spelling);
    out << '\n';
    write_track_keys(kept, "", out);
  } else if (kept.reads() == Reads::kBytes) {
    out << "%Reads bytes\n";
  } else if (kept.reads() == Reads::kCharacters && needs_saying) {
    out << "%Reads characters\n";
  }
}

void write_track_keys(const Alphabet& alphabet, std::string_view prefix, Output& out) {
  const Tracks* tracks = alphabet.data().layout.get();
  if (tracks == nullptr) return;
  if (tracks->are_named()) {
    out << prefix << "%Track-names";
    for (const Track& track : *tracks) out << ' ' << mata_spelling(track.name);
    out << '\n';
  }
  for (std::uint32_t place = 1; const Track& track : *tracks) {
    if (track.representations)
      out << prefix << "%Track-words " << place << ' '
          << mata_spelling(format_automaton(*track.representations, {"walnut"})) << '\n';
    ++place;
  }
}

// NOLINTNEXTLINE(misc-no-recursion): a domain or a base is read with neither of its own
bool AlphabetKeys::take(std::string_view key, std::span<const MataToken> values, std::size_t line) {
  if (key == "reads" && !values.empty() && values[0].is("tracks")) {
    std::string& header = header_.emplace();
    for (const MataToken& value : values.subspan(1)) header.append(value.text) += ' ';
  } else if (key == "reads") {
    if (values.size() != 1 || (!values[0].is("bytes") && !values[0].is("characters")))
      text_.fail(line, "%Reads takes bytes, characters, or tracks and their systems");
    reads_ = values[0].is("bytes") ? Reads::kBytes : Reads::kCharacters;
  } else if (key == "track-names") {
    for (const MataToken& value : values) names_.emplace_back(value.text);
  } else if (key == "track-words") {
    // Without a comment, it can have no such key in turn.
    const auto place =
        values.size() == 2 ? parse_number<std::size_t>(values[0].text) : std::nullopt;
    if (!place || values[1].text.find('#') != std::string_view::npos)
      text_.fail(line, "%Track-words takes a track's place, and an automaton in Walnut's format");
    const Text words{text_.locate(line, "%Track-words"), std::string(values[1].text)};
    words_.insert_or_assign(*place - 1, valid_words_in(read_walnut(words, {}), false, words.name));
  } else {
    return false;
  }
  line_ = line;
  return true;
}

void AlphabetKeys::complete(Tracks& tracks) const {
  try {
    complete_tracks(tracks, names_, words_);
  } catch (const InputError& error) {
    text_.fail(line_, error.what());
  }
}

void AlphabetKeys::apply_to(NfaDraft& draft, const ReadOptions& options) const {
  std::vector<std::string> symbols =
      header_ || reads_ == Reads::kBytes ? draft.symbols.names() : std::vector<std::string>();
  for (const Symbol epsilon : draft.epsilon_symbols)
    std::erase(symbols, draft.symbols.names()[epsilon]);
  draft.alphabet.reads = reads_;
  if (reads_ == Reads::kCharacters) draft.alphabet.listed = {kLatin1};
  if (!header_) {
    if (!names_.empty() || !words_.empty())
      text_.fail(line_, "the tracks need a line '%Reads tracks' with their systems");
    for (const std::string& name : symbols) {
      if (characters_named(name).value_or(kAllCharacters).last > kLatin1.last)
        text_.fail(line_, fmt::format("the symbol {} is no byte", excerpt(name)));
    }
    return;
  }
  try {
    Tracks tracks = parse_tracks(*header_);
    read_bases(tracks, options);
    complete_tracks(tracks, names_, words_);
    const TupleCodes all(
        TuplesOf(with_layout(Alphabet(std::move(symbols)), std::move(tracks))).tracks);
    for (const std::string& name : all.alphabet().names()) draft.symbols.number(name);
    draft.alphabet = all.alphabet().data();
  } catch (const InputError& error) {
    text_.fail(line_, error.what());
  }
}

void complete_tracks(Tracks& tracks, const std::vector<std::string>& names,
                     const std::map<std::size_t, Nfa>& words) {
  if (std::ranges::count(names, "") != std::ssize(names)) {
    if (names.size() != tracks.size() || names[0].empty() ||
        std::ranges::adjacent_find(names, std::greater_equal()) != names.end())
      throw InputError("the tracks' names must be one for each track, in rising order");
    for (std::size_t place = 0; place < tracks.size(); ++place) tracks[place].name = names[place];
  }
  for (const auto& [place, own] : words) {
    if (place >= tracks.size() || own.alphabet().size() == 0)
      throw InputError(fmt::format("the valid words of track {} fit no track", place + 1));
    set_valid_words(tracks[place], own);
  }
}

// NOLINTBEGIN(misc-no-recursion): the files are read without a folder
void read_bases(Tracks& tracks, const ReadOptions& options) {
  for (Track& track : tracks) {
    if (options.bases.empty() || !track.has_system()) continue;
    const auto adder = base_file(track, "_addition", options);
    const auto valid = base_file(track, "", options);
    if (valid)
      set_valid_words(track, valid_words_in(read_automaton(valid->path, {.format = "walnut"}),
                                            valid->is_lsd, valid->path));
    if (!adder || (!valid && track.is_built_in())) continue;
    const Tracks sum =
        TuplesOf(read_automaton(adder->path, {.format = "walnut"}).alphabet()).tracks;
    if (sum.size() != 3 || sum[0].digits != sum[1].digits || sum[0].digits != sum[2].digits)
      throw InputError(adder->path + ": an adder must have three tracks with the same digits");
    const Alphabet digits(TupleCodes({track_of_digits(sum[0].digits)}).alphabet().names());
    set_valid_words(track, track.representations ? over_more_symbols(*track.representations, digits)
                                                 : all_words_over(digits));
  }
}
// NOLINTEND(misc-no-recursion)

}  // namespace powerset::detail
