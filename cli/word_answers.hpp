// Prints the verdicts on a stream of words, in their order. Threads share the words that have
// gathered, and none is held back while the stream has no more at hand.
#pragma once

#include "arguments.hpp"
#include "system/team.hpp"
#include "word_judge.hpp"

namespace powerset::cli {

class Answers {
 public:
  Answers(const Nfa& nfa, bool reads_bytes, bool shows_outputs, int threads);

  // A word that may hold newlines.
  void take_word(std::string_view word);
  // See LineStream::Part.
  void take_lines(std::string_view part, bool ends_line);
  // Answers the whole lines so far.
  void flush();
  [[nodiscard]] Status status() const { return status_; }

 private:
  // What is to be printed for some words.
  struct Report {
    std::string text;
    std::vector<std::pair<std::size_t, std::string>> warnings;  // each at a place in the text
    bool has_rejected = false;
  };

  WordJudge& judge(int thread);
  void note(const WordJudge::Verdict& verdict, std::string_view word, Report& report) const;
  void answer_lines(std::string_view lines, int thread, Report& report);
  void print_report(const Report& report);
  void stream(std::string_view part, bool ends_word);

  SymbolFinder symbols_;
  bool shows_outputs_;
  detail::Team team_;
  std::vector<std::unique_ptr<WordJudge>> judges_;
  std::string lines_;            // each with its newline, and then the start of another
  std::size_t whole_bytes_ = 0;  // of those
  std::size_t batch_bytes_;
  std::optional<std::string> streamed_start_;  // of a line that is too long to be kept
  Status status_ = kDone;
};

}  // namespace powerset::cli
