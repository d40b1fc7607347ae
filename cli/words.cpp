#include "words.hpp"

#include <algorithm>

#include "text/text.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {

WordSyntax::WordSyntax(Alphabet alphabet)
    : alphabet_(std::move(alphabet)),
      has_long_names_(!std::ranges::all_of(alphabet_.names(), [](const auto& name) {
        return detail::single_code_point(name).has_value();
      })) {}

WordSyntax::Parsed WordSyntax::look_up(const std::vector<std::string_view>& pieces) const {
  Parsed parsed;
  for (const std::string_view piece : pieces) {
    auto symbol = alphabet_.find(piece);
    if (!symbol) symbol = alphabet_.find(detail::composed(piece));
    if (!symbol) return {{}, std::string(piece)};
    parsed.symbols.push_back(*symbol);
  }
  return parsed;
}

WordSyntax::Parsed WordSyntax::parse(const std::string& word) const {
  std::vector<std::string_view> spaced;
  detail::split_fields(word, " \t", spaced);
  // The reading that the alphabet suggests comes first, and is the one that a complaint is about.
  const std::string composed = detail::composed(word);
  std::vector readings{detail::split_characters(composed), detail::split_characters(word), spaced};
  if (has_long_names_) readings = {spaced, {word}, detail::split_characters(composed)};
  for (const auto& pieces : readings) {
    if (pieces.empty() && !word.empty() && !has_long_names_) continue;
    if (Parsed parsed = look_up(pieces); !parsed.unknown) return parsed;
  }
  return look_up(readings.front());
}

std::string WordSyntax::spell(const std::vector<std::string>& names) const {
  std::string word;
  for (const auto& name : names)
    word.append(has_long_names_ && !word.empty() ? " " : "").append(name);
  return word;
}

}  // namespace powerset::cli
