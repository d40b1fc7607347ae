// `accepts` for an automaton whose symbols are not listed. A word is assignments with spaces
// between.
#pragma once

#include "arguments.hpp"
#include "symbolic/form.hpp"
#include "symbolic/walk.hpp"
#include "system/governor.hpp"

namespace powerset::cli {

// Its members are those of Answers.
class AssignmentAnswers {
 public:
  explicit AssignmentAnswers(const Nfa& nfa)
      : diagram_(detail::symbolic::diagram_of(nfa)), walk_(*diagram_) {}

  void take_word(std::string_view word);
  void take_lines(std::string_view part, bool ends_line);
  void flush();
  [[nodiscard]] Status status() const { return status_; }

 private:
  void end_letter();
  void end_word();

  detail::symbolic::SharedDiagram diagram_;
  detail::symbolic::Walk walk_;
  std::string letter_;
  bool has_warned_ = false;  // of this word
  std::string text_;
  Status status_ = kDone;
  detail::Pacer pacer_;
};

}  // namespace powerset::cli
