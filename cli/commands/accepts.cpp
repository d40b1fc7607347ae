#include "command_limits.hpp"
#include "commands/commands.hpp"
#include "common_flags.hpp"
#include "console.hpp"
#include "powerset/errors.hpp"
#include "regex/compile.hpp"
#include "system/clock.hpp"
#include "text/line_stream.hpp"
#include "text/unicode.hpp"
#include "word_judge.hpp"
#include "words.hpp"

namespace powerset::cli {
namespace {

// Prints each word's verdict, and holds it back only while more words are at hand.
class Answers {
 public:
  Answers(const Nfa& nfa, bool reads_bytes)
      : judge_(nfa, reads_bytes), has_long_names_(has_long_names(nfa)) {}

  void take(std::string_view part, bool ends_word) {
    constexpr std::size_t kShownBytes = 256;
    start_ += part.substr(0, kShownBytes - start_.size());
    pacer_.step(1 + part.size());
    if (!ends_word) return judge_.add(part);

    const auto [accepted, unknown] = judge_.finish(part);
    if (unknown) {
      flush();
      log_warning("in the word " + detail::excerpt(start_) + ", symbol " +
                  detail::excerpt(*unknown) + " is outside the alphabet" +
                  (has_long_names_ ? "; this alphabet's symbols are separated by spaces" : ""));
    }
    start_.clear();
    if (!accepted) status_ = kNo;
    unprinted_ += accepted ? "accept\n" : "reject\n";
    if (unprinted_.size() >= detail::kChunkBytes || detail::now() >= next_flush_) flush();
  }

  void flush() {
    constexpr double kLongestDelay = 0.01;
    print(std::exchange(unprinted_, {}));
    next_flush_ = detail::now() + kLongestDelay;
  }

  [[nodiscard]] Status status() const { return status_; }

 private:
  WordJudge judge_;
  bool has_long_names_;
  std::string start_;  // of the word
  std::string unprinted_;
  double next_flush_ = 0;
  Status status_ = kDone;
  detail::Pacer pacer_;
};

void take_words(const Arguments& arguments, bool are_bytes, Answers& answers) {
  for (const std::string& word : std::span(arguments.operands).subspan(1)) {
    if (!are_bytes && detail::first_invalid_utf8(word) != std::string::npos)
      throw InputError("the word " + detail::excerpt(word) + " is not valid UTF-8");
    answers.take(word, true);
  }
  if (arguments.operands.size() > 1) return;
  detail::LineStream lines("-", are_bytes ? std::nullopt : std::optional(arguments.get("encoding")),
                           [&] { answers.flush(); });
  while (const auto part = lines.next()) answers.take(part->text, part->ends_line);
}

int run_accepts(const Arguments& arguments) {
  if (arguments.operands == std::vector<std::string>{"-"}) {
    throw InputError("the automaton and the words cannot both come from standard input");
  }
  const Nfa nfa = load_operand(arguments);
  const CommandLimits::Stage stage("reading words");
  const bool reads_bytes = detail::reads_bytes(pattern_options(arguments));
  Answers answers(nfa, reads_bytes);
  try {
    take_words(arguments, reads_bytes, answers);
  } catch (const Error&) {
    answers.flush();
    throw;
  }
  answers.flush();
  return answers.status();
}

}  // namespace

Command accepts_command() {
  return {"accepts",
          "SOURCE [WORD...]",
          1,
          Command::kAny,
          "Print accept or reject for each word, or each line of standard input",
          {input_flags(), engine_flags(), limit_flags()},
          {"'regex:(a|b)*abb' aabb ab ''", "ladder:states=3,symbols=20 '1 17'",
           "nfa.mata < words.txt", "'regex:-?[0-9]+' -- -12"},
          run_accepts};
}

}  // namespace powerset::cli
