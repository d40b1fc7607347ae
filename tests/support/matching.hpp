// Words for comparing a pattern's NFA with another matcher.
#pragma once

#include <fstream>

#include "support/automata.hpp"
#include "text/unicode.hpp"

namespace powerset::test {

inline constexpr std::array kConstructionNames = {"thompson", "sipser", "gnfa"};

// Empty where the corpus is absent.
inline Names corpus_lines(const std::string& name) {
  const char* corpus = std::getenv("POWERSET_CORPUS");
  std::ifstream file(std::string(corpus != nullptr ? corpus : POWERSET_SAMPLES "/../../corpus") +
                     "/" + name);
  Names lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

inline std::string as_utf8(const std::u32string& word) {
  std::string text;
  for (const char32_t character : word) text += detail::to_utf8(character);
  return text;
}

inline std::string as_bytes(const std::u32string& word) { return {word.begin(), word.end()}; }

// Draws words from an NFA, over all the characters that it matches, and runs words through it.
class WordMaker {
 public:
  explicit WordMaker(Nfa nfa) : nfa_(std::move(nfa)) {}

  bool accepts(const std::u32string& word) {
    std::vector<Symbol> symbols;
    for (const char32_t character : word)
      symbols.push_back(nfa_.alphabet().symbol_for(detail::to_utf8(character)).value_or(kEpsilon));
    return nfa_.accepts(symbols);
  }

  // A walk through the NFA. Three in four then have one character changed, added or dropped.
  std::u32string next(std::u32string_view noise) {
    std::u32string word = walk();
    const char32_t other = noise[random_() % noise.size()];
    const auto change = random_() % 4;
    if (change == 1 && !word.empty()) word[random_() % word.size()] = other;
    if (change == 2) word.insert(random_() % (word.size() + 1), 1, other);
    if (change == 3 && !word.empty()) word.erase(random_() % word.size(), 1);
    return word;
  }

 private:
  std::u32string walk() {
    std::u32string word;
    State state = nfa_.initial_states().front();
    for (int step = 0; step < 6000 && !nfa_.edges(state).empty(); ++step) {
      if (nfa_.is_final(state) && random_() % 4 == 0) break;
      const auto row = nfa_.edges(state);
      const Edge edge = row[random_() % row.size()];
      state = edge.target;
      if (edge.symbol == kEpsilon) continue;
      // The ends of ranges are where mistakes are.
      if (const auto range = detail::characters_named(nfa_.alphabet().name(edge.symbol)))
        word += random_() % 2 == 0 ? range->first : range->last;
    }
    return word;
  }

  Nfa nfa_;
  std::mt19937 random_{1};  // NOLINT(cert-msc*): the same words on every run
};

// Patterns that are random runs of these tokens, and the same on every run.
inline Names token_soup(const Names& tokens, int count) {
  std::mt19937 random(7);  // NOLINT(cert-msc*)
  Names patterns(count);
  for (std::string& pattern : patterns) {
    for (auto length = 1 + random() % 6; length > 0; --length)
      pattern += tokens[random() % tokens.size()];
  }
  return patterns;
}

}  // namespace powerset::test
