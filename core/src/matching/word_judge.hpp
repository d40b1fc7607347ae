// Runs typed words through one automaton.
#pragma once

#include <fmt/format.h>
#include "matching/matcher.hpp"
#include "matching/word_cutter.hpp"
#include "symbolic/walk.hpp"

namespace powerset::detail {

// What all threads know of an automaton's symbols.
struct WordSymbols {
  explicit WordSymbols(const Nfa& own)
      : nfa(own),
        alphabet(own.is_symbolic() ? Alphabet() : own.alphabet()),
        cut(own.is_symbolic() ? Cut::kAtSpaces : usual_cut(alphabet)) {
    if (nfa.is_symbolic()) return;
    plan = &match_plan_of(nfa);
    for (char32_t character = 0; character < of_first_characters.size(); ++character)
      of_first_characters.at(character) = alphabet.find(to_utf8(character));
    byte_columns =
        plan->columns_of(std::span(of_first_characters).first(cut == Cut::kBytes ? 256 : 128));
  }

  [[nodiscard]] std::optional<Symbol> find(std::string_view piece) const {
    const char32_t character = single_code_point(piece).value_or(UINT32_MAX);
    return character < of_first_characters.size() ? of_first_characters.at(character)
                                                  : alphabet.find(piece);
  }
  [[nodiscard]] std::string complaint(std::string_view word, std::string_view piece) const {
    if (nfa.is_symbolic())
      return fmt::format(
          "the letter {} does not give one value to each variable that matters; write it as a1&!a2",
          excerpt(piece));
    return fmt::format(
        "in the word {}, symbol {} is outside the alphabet{}", excerpt(word), excerpt(piece),
        cut == Cut::kAtSpaces ? "; this alphabet's symbols are separated by spaces" : "");
  }

  Nfa nfa;
  Alphabet alphabet;
  Cut cut;
  const MatchPlan* plan = nullptr;
  std::array<std::optional<Symbol>, 256> of_first_characters;
  ByteColumns byte_columns{};
};

// One thread's run through one word after another, in memory that does not grow with them.
class WordJudge {
 public:
  explicit WordJudge(const WordSymbols& symbols)
      : symbols_(symbols), cutter_(symbols.alphabet, symbols.cut) {
    symbols.plan != nullptr ? void(matcher_.emplace(*symbols.plan))
                            : void(walk_.emplace(symbols.nfa));
  }

  struct Verdict {
    std::optional<OutputSpan> outputs;     // if it is accepted; valid until the next word
    std::optional<std::string> unknown{};  // the piece that is no symbol
  };

  // A word is any number of parts and then the last. Unless they are bytes, each is valid UTF-8.
  void add(std::string_view part) {
    if (is_in_word_) return read(part, false);
    if (start_.append(part).size() <= kDecidingBytes) return;
    begin_word(matcher_ ? cut_for(symbols_.alphabet, start_) : symbols_.cut);
    read(std::exchange(start_, {}), false);
    is_in_word_ = true;
  }

  Verdict finish(std::string_view last_part) {
    if (last_part.size() + start_.size() > kDecidingBytes) add(std::exchange(last_part, {}));
    const bool is_whole = !std::exchange(is_in_word_, false);
    if (!start_.empty()) last_part = start_ += last_part;
    if (is_whole) begin_word(symbols_.cut);
    read(last_part, true);
    if (is_whole && matcher_ && has_misfit_) {
      begin_word(cut_for(symbols_.alphabet, last_part));
      read(last_part, true);
    }
    start_.clear();
    if (unknown_) return {std::nullopt, unknown_};
    return {matcher_ ? matcher_->finish() : walk_ ? walk_->finish() : std::nullopt};
  }

 private:
  void begin_word(Cut cut) {
    if (cut != cutter_.cut() || unknown_) cutter_ = {symbols_.alphabet, cut};
    if (matcher_) matcher_->begin_word();
    if (walk_) walk_->begin_word();
    unknown_.reset();
    has_misfit_ = false;
  }

  // The matcher takes the bytes that are symbols by themselves.
  void read(std::string_view part, bool is_last) {
    const auto take = [&](std::string_view piece) { read_piece(piece); };
    if (!matcher_ || cutter_.cut() > Cut::kCharacters) return cutter_.read(part, is_last, take);
    while (!unknown_) {
      part.remove_prefix(matcher_->read_bytes(part, symbols_.byte_columns));
      if (part.empty()) return;
      std::size_t end = 1;
      if (cutter_.cut() == Cut::kCharacters) next_code_point(part, end = 0);
      cutter_.read(part.substr(0, end), false, take);
      part.remove_prefix(end);
    }
  }

  void read_piece(std::string_view piece) {
    if (unknown_) return;
    pacer_.step(piece.size());
    if (walk_ && !walk_->read(piece)) unknown_ = piece;
    if (!matcher_) return;
    std::optional<Symbol> symbol = symbols_.find(piece);
    has_misfit_ = has_misfit_ || !symbol;
    if (!symbol) symbol = symbols_.alphabet.symbol_for(piece);
    symbol ? matcher_->read(*symbol) : void(unknown_ = piece);
  }

  const WordSymbols& symbols_;
  WordCutter cutter_;
  std::optional<Matcher> matcher_;  // one of the two
  std::optional<symbolic::Walk> walk_;
  std::string start_;  // of a word whose cut is not yet decided
  std::optional<std::string> unknown_;
  bool has_misfit_ = false;  // a piece is no symbol, even if another stands in for it
  bool is_in_word_ = false;
  Pacer pacer_;
};

}  // namespace powerset::detail
