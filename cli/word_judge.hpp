// Runs typed words through one automaton, in memory that does not grow with them.
//
// Which way to cut a word is right shows only at its end. So a short word is tried in one way after
// the other, and a long one in all at once.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "word_reading.hpp"

namespace powerset::cli {

class WordJudge {
 public:
  explicit WordJudge(const SymbolFinder& symbols);

  struct Verdict {
    std::optional<detail::OutputSpan> outputs;  // if it is accepted; valid until the next word
    std::optional<std::string> unknown{};       // the first piece that is no symbol
  };

  // A word is any number of parts and then the last. Unless they are bytes, each is valid UTF-8.
  void add(std::string_view part);
  Verdict finish(std::string_view last_part);

 private:
  struct Readings {
    explicit Readings(const SymbolFinder& symbols);
    void abandon_word();

    WordReading typed;
    WordReading composed;
    WordReading spaced;
    WordReading whole;
    WordReading longest;
  };

  void read_in_all_ways(Readings& readings, std::string_view part) const;
  Verdict verdict_of(Readings& readings, std::string_view last_part) const;
  std::string with_literals_joined(std::string_view text);

  const SymbolFinder& symbols_;
  std::optional<WordReading> bytes_;
  Readings as_typed_;
  Readings as_joined_;
  std::string unread_;
  bool has_joined_ = false;  // a literal in this word
};

}  // namespace powerset::cli
