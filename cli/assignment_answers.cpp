#include "assignment_answers.hpp"

#include "console.hpp"
#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {

void AssignmentAnswers::take_word(std::string_view word) {
  std::string line(word);
  std::ranges::replace(line, '\n', ' ');
  take_lines(line, true);
}

void AssignmentAnswers::take_lines(std::string_view part, bool ends_line) {
  for (std::size_t end = 0; (end = part.find_first_of(" \t\n")) != std::string_view::npos;
       part.remove_prefix(end + 1)) {
    letter_ += part.substr(0, end);
    part[end] == '\n' ? end_word() : end_letter();
  }
  detail::reserve_more(letter_, part.size());
  letter_ += part;
  if (ends_line) end_word();
}

void AssignmentAnswers::end_letter() {
  pacer_.step(1 + letter_.size());
  if (!letter_.empty() && !walk_.read(letter_) && !std::exchange(has_warned_, true)) {
    flush();
    log_warning("the letter " + detail::excerpt(letter_) +
                " does not give one value to each variable that matters; write it as a1&!a2");
  }
  letter_.clear();
}

void AssignmentAnswers::end_word() {
  constexpr std::size_t kLongText = 1 << 16;
  end_letter();
  text_ += walk_.accepts() ? "accept\n" : "reject\n";
  if (!walk_.accepts()) status_ = kNo;
  walk_.begin_word();
  has_warned_ = false;
  if (text_.size() > kLongText) flush();
}

void AssignmentAnswers::flush() { print(std::exchange(text_, {})); }

}  // namespace powerset::cli
