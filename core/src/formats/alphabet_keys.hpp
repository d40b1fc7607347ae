// What a .mata file says about its alphabet, beside the symbols. Mata ignores these keys.
//
//   %Reads bytes               or characters, or tracks and then their header
//   %Track-names i j
//   %Track-words 2 "..."       the valid words of a system from --bases, in Walnut's format
#pragma once

#include <map>
#include "automata/nfa_draft.hpp"
#include "formats/format.hpp"
#include "formats/mata_tokens.hpp"
#include "symbols/tracks.hpp"

namespace powerset::detail {

// `kept` is the automaton's alphabet, and `shown` that of the file.
void write_alphabet_keys(const Alphabet& kept, const Alphabet& shown, Output& out);
// The last two keys, with this before each line.
void write_track_keys(const Alphabet& alphabet, std::string_view prefix, Output& out);

class AlphabetKeys {
 public:
  explicit AlphabetKeys(const Text& text) : text_(text) {}

  // False if the key, which is in lower case and without its %, is another.
  bool take(std::string_view key, std::span<const MataToken> values, std::size_t line);
  // Gives tracks from a header their names and their valid words.
  void complete(Tracks& tracks) const;
  // For a draft that has its symbols.
  void apply_to(NfaDraft& draft, const ReadOptions& options) const;

 private:
  const Text& text_;
  std::size_t line_ = 0;  // of the last key
  Reads reads_ = Reads::kNames;
  std::optional<std::string> header_;
  std::vector<std::string> names_;
  std::map<std::size_t, Nfa> words_;  // by the track's place
};

// What any format stores of tracks. `words` has the valid words by the places from 0. Throws
// InputError, without a place, if these do not fit.
void complete_tracks(Tracks& tracks, const std::vector<std::string>& names,
                     const std::map<std::size_t, Nfa>& words);
// Looks for the digits and the valid words of each system in the options' folder of bases.
void read_bases(Tracks& tracks, const ReadOptions& options);

}  // namespace powerset::detail
