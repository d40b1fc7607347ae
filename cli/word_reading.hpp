// One way to cut a typed word into symbols, and the run of the automaton on those. It takes the
// word part by part, and keeps no more of it than one symbol's name.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "matching/matcher.hpp"
#include "powerset/automata.hpp"

namespace powerset::cli {

// The symbol that a piece of a word stands for.
class SymbolFinder {
 public:
  // With `reads_bytes`, each byte of a word is the symbol of that number.
  SymbolFinder(const Nfa& nfa, bool of_bytes);

  [[nodiscard]] std::optional<Symbol> find(std::string_view piece) const;

  const Nfa automaton;  // over all that it matches
  const std::optional<Symbol> identity;
  const bool is_exact;  // a piece is never exchanged for its normal form
  const std::size_t longest_name;
  const std::size_t longest_piece;  // that can stand for a symbol
  const bool has_long_names;
  const std::u32string literals;  // see OpenForm
  const bool reads_bytes;
  const detail::MatchPlan& plan;
  [[nodiscard]] const detail::ByteColumns& byte_columns() const { return byte_columns_; }

 private:
  [[nodiscard]] std::optional<Symbol> look_up(std::string_view piece) const;

  bool has_minterms_;
  std::array<std::optional<Symbol>, 256> of_first_characters_;
  detail::ByteColumns byte_columns_{};
};

class WordReading {
 public:
  enum class Cut : std::uint8_t {
    kCharacters,
    kAtSpaces,
    kNowhere,
    kLongestNames  // as foma does: the longest symbol that fits, or else one character
  };
  struct Manner {
    Cut cut;
    bool composes = false;        // the word is put into Unicode's form C first
    bool takes_identity = false;  // it goes on after a piece that is no symbol
  };

  WordReading(const SymbolFinder& symbols, Manner manner) : symbols_(symbols), manner_(manner) {}

  // A part does not end between a letter and its accents. After the last, a new word begins.
  void read(std::string_view part, bool is_last);
  void abandon_word() { is_in_word_ = false; }

  // After the last part: the word's outputs, or nothing if it is rejected.
  std::optional<detail::OutputSpan> finish() {
    return is_stuck_ || !matcher_ ? std::nullopt : matcher_->finish();
  }
  // The first piece that is no symbol.
  [[nodiscard]] const std::optional<std::string>& unknown() const { return unknown_; }
  // At that piece.
  [[nodiscard]] bool is_stuck() const { return is_stuck_; }
  [[nodiscard]] std::uint64_t pieces() const { return pieces_; }

 private:
  void begin_word();
  void cut_characters(std::string_view text);
  void cut_at(std::string_view separators, std::string_view text, bool is_last);
  void cut_longest_names(std::string_view text, bool is_last);
  void take(std::string_view piece);

  const SymbolFinder& symbols_;
  Manner manner_;
  std::optional<detail::Matcher> matcher_;  // most readings are never needed
  std::string unfinished_;
  std::optional<std::string> unknown_;
  std::uint64_t pieces_ = 0;
  bool is_stuck_ = false;
  bool is_in_word_ = false;
};

}  // namespace powerset::cli
