#include "word_judge.hpp"

#include <unicode/utf8.h>

#include "text/unicode.hpp"

namespace powerset::cli {
namespace {

using Cut = WordReading::Cut;

constexpr std::size_t kLongWord = 1 << 16;

// Where its last letter begins, whose accents may still be to come. No real letter has very many.
std::size_t before_last_letter(std::string_view text) {
  constexpr std::size_t kLongestLetter = 1024;
  std::size_t begin = text.size() - kLongestLetter;
  while (U8_IS_TRAIL(text[begin])) ++begin;
  const std::size_t first = begin;
  for (std::size_t end = 0; (end = detail::end_of_accents(text, begin)) < text.size();) begin = end;
  return begin == first ? text.size() : begin;
}

WordJudge::Verdict final_verdict(WordReading& reading) {
  return {reading.finish(), reading.is_stuck() ? reading.unknown() : std::nullopt};
}

}  // namespace

WordJudge::Readings::Readings(const SymbolFinder& symbols)
    : typed(symbols, {Cut::kCharacters}),
      composed(symbols, {Cut::kCharacters, true, !symbols.has_long_names}),
      spaced(symbols, {Cut::kAtSpaces, false, symbols.has_long_names}),
      whole(symbols, {Cut::kNowhere}),
      longest(symbols, {Cut::kLongestNames, true, true}) {}

void WordJudge::Readings::abandon_word() {
  for (WordReading* reading : {&typed, &composed, &spaced, &whole, &longest})
    reading->abandon_word();
}

WordJudge::WordJudge(const SymbolFinder& symbols)
    : symbols_(symbols), as_typed_(symbols), as_joined_(symbols) {
  if (symbols.reads_bytes)
    bytes_.emplace(symbols_, WordReading::Manner{Cut::kCharacters, false, true});
}

void WordJudge::add(std::string_view part) {
  if (bytes_) return bytes_->read(part, false);
  unread_ += part;
  if (unread_.size() < kLongWord) return;
  const std::string_view ready = std::string_view(unread_).substr(0, before_last_letter(unread_));
  read_in_all_ways(as_typed_, ready);
  if (!symbols_.literals.empty()) read_in_all_ways(as_joined_, with_literals_joined(ready));
  unread_.erase(0, ready.size());
}

WordJudge::Verdict WordJudge::finish(std::string_view last_part) {
  if (bytes_) {
    bytes_->read(last_part, true);
    return final_verdict(*bytes_);
  }
  if (!unread_.empty()) last_part = unread_ += last_part;
  Verdict verdict = verdict_of(as_typed_, last_part);
  if (!verdict.outputs && !symbols_.literals.empty()) {
    const std::string joined = with_literals_joined(last_part);
    if (has_joined_) verdict = verdict_of(as_joined_, joined);
  }
  as_typed_.abandon_word();
  as_joined_.abandon_word();
  unread_.clear();
  has_joined_ = false;
  return verdict;
}

// All that verdict_of() may ask for.
void WordJudge::read_in_all_ways(Readings& readings, std::string_view part) const {
  if (!symbols_.is_exact) readings.typed.read(part, false);
  readings.composed.read(part, false);
  readings.spaced.read(part, false);
  if (symbols_.has_long_names) readings.whole.read(part, false);
  if (symbols_.has_long_names && symbols_.identity) readings.longest.read(part, false);
}

// The first reading whose pieces are all symbols counts.
WordJudge::Verdict WordJudge::verdict_of(Readings& readings, std::string_view last_part) const {
  const auto fits = [&](WordReading& reading) {
    reading.read(last_part, true);
    return !reading.unknown();
  };
  auto& [typed, composed, spaced, whole, longest] = readings;
  if (symbols_.has_long_names && fits(spaced)) return final_verdict(spaced);
  if (symbols_.has_long_names && fits(whole)) return final_verdict(whole);
  if (!symbols_.is_exact && fits(typed)) return final_verdict(typed);
  if (fits(composed)) return final_verdict(composed);
  if (!symbols_.has_long_names)
    return final_verdict(fits(spaced) && spaced.pieces() != 0 ? spaced : composed);
  // Taken whole, the word would be one symbol.
  if (!symbols_.identity || spaced.pieces() > 1) return final_verdict(spaced);
  fits(longest);
  return final_verdict(longest);
}

// A pattern's own é also matches e and an accent, which is how some systems store it.
std::string WordJudge::with_literals_joined(std::string_view text) {
  if (detail::is_ascii(text)) return std::string(text);
  std::string result;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = detail::end_of_accents(text, begin);
    const std::string_view typed = text.substr(begin, end - begin);
    const std::string joined = detail::with_accents_joined(typed);
    std::size_t position = 0;
    const bool is_literal =
        symbols_.literals.find(detail::next_code_point(joined, position)) != std::u32string::npos;
    result += is_literal ? joined : typed;
  }
  has_joined_ = has_joined_ || result != text;
  return result;
}

}  // namespace powerset::cli
