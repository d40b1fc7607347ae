#include "word_reading.hpp"

#include <algorithm>

#include "automata/nfa_data.hpp"
#include "symbols/alphabet.hpp"
#include "symbols/assignments.hpp"
#include "symbols/minterms.hpp"
#include "text/unicode.hpp"
#include "words.hpp"

namespace powerset::cli {
namespace {

// For an assignment to the variables of minterms, or a name with its accents apart.
constexpr std::size_t kRoomBeyondNames = 1 << 20;

std::size_t longest_name_in(const Alphabet& alphabet) {
  return alphabet.size() == 0 ? 0 : alphabet.names().back().size();
}

}  // namespace

SymbolFinder::SymbolFinder(const Nfa& nfa, bool of_bytes)
    : automaton(detail::widest_form(nfa)),
      identity(automaton.alphabet().find(kIdentitySymbol)),
      is_exact(detail::open_form(nfa) != nullptr ||
               (!nfa.data().spelled && detail::has_ranges(automaton.alphabet()))),
      longest_name(longest_name_in(automaton.alphabet())),
      longest_piece(longest_name + kRoomBeyondNames),
      has_long_names(cli::has_long_names(nfa)),
      literals(detail::open_form(nfa) != nullptr ? detail::open_form(nfa)->literals : U""),
      reads_bytes(of_bytes),
      plan(detail::match_plan_of(automaton)),
      has_minterms_(std::ranges::any_of(automaton.alphabet().names(), detail::is_minterm)) {
  for (char32_t character = 0; character < of_first_characters_.size(); ++character)
    of_first_characters_.at(character) = look_up(detail::to_utf8(character));
  byte_columns_ = plan.columns_of(std::span(of_first_characters_).first(of_bytes ? 256 : 128));
}

std::optional<Symbol> SymbolFinder::find(std::string_view piece) const {
  const char32_t character = detail::single_code_point(piece).value_or(UINT32_MAX);
  if (character < of_first_characters_.size()) return of_first_characters_.at(character);
  return piece.size() > longest_piece ? std::nullopt : look_up(piece);
}

std::optional<Symbol> SymbolFinder::look_up(std::string_view piece) const {
  const Alphabet& alphabet = automaton.alphabet();
  auto symbol = alphabet.symbol_for(piece);
  if (!symbol && !is_exact) symbol = alphabet.symbol_for(detail::composed(piece));
  if (!symbol && has_minterms_) symbol = detail::minterm_holding(piece, alphabet);
  return symbol;
}

void WordReading::begin_word() {
  if (!matcher_) matcher_.emplace(symbols_.plan);
  matcher_->begin_word();
  unfinished_.clear();
  unknown_.reset();
  pieces_ = 0;
  is_stuck_ = false;
}

void WordReading::read(std::string_view part, bool is_last) {
  if (!std::exchange(is_in_word_, !is_last)) begin_word();
  if (is_stuck_) return;
  std::string composed;
  if (manner_.composes && !symbols_.is_exact) part = composed = detail::composed(part);
  if (manner_.cut == Cut::kLongestNames) return cut_longest_names(part, is_last);
  if (manner_.cut != Cut::kCharacters)
    return cut_at(manner_.cut == Cut::kAtSpaces ? " \t" : "", part, is_last);
  cut_characters(part);
}

// The matcher takes the bytes that are symbols by themselves.
void WordReading::cut_characters(std::string_view text) {
  while (matcher_ && !is_stuck_) {
    const std::size_t count = matcher_->read_bytes(text, symbols_.byte_columns());
    pieces_ += count;
    if (count == text.size()) return;
    std::size_t end = count + 1;
    if (symbols_.reads_bytes) {
      take(detail::bytes_as_characters(text.substr(count, 1)));
    } else {
      detail::next_code_point(text, end = count);
      take(text.substr(count, end - count));
    }
    text.remove_prefix(end);
  }
}

void WordReading::cut_at(std::string_view separators, std::string_view text, bool is_last) {
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.size(), text.find_first_of(separators, begin));
    if (unfinished_.size() <= symbols_.longest_piece)
      unfinished_ += text.substr(begin, end - begin);
    if (unfinished_.empty() || (end == text.size() && !is_last)) continue;
    take(unfinished_);
    unfinished_.clear();
  }
}

void WordReading::cut_longest_names(std::string_view text, bool is_last) {
  std::string_view rest = unfinished_.append(text);
  while (rest.size() > (is_last ? 0 : symbols_.longest_name)) {
    std::size_t character = 0;
    detail::next_code_point(rest, character);
    std::size_t length = std::max(character, std::min(symbols_.longest_name, rest.size()));
    while (length > character && !symbols_.automaton.alphabet().find(rest.substr(0, length)))
      --length;
    take(rest.substr(0, length));
    rest.remove_prefix(length);
  }
  unfinished_.erase(0, unfinished_.size() - rest.size());
}

void WordReading::take(std::string_view piece) {
  if (is_stuck_ || !matcher_) return;
  ++pieces_;
  std::optional<Symbol> symbol = symbols_.find(piece);
  if (!symbol && !unknown_) unknown_ = piece;
  if (!symbol && manner_.takes_identity) symbol = symbols_.identity;
  is_stuck_ = !symbol;
  if (symbol) matcher_->read(*symbol);
}

}  // namespace powerset::cli
