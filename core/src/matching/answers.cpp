// Prints the verdicts on a stream of words, in their order. Threads share the words that have
// gathered, and none is held back while the stream has no more at hand.
#include "matching/word_judge.hpp"
#include "powerset/words.hpp"
#include "system/clock.hpp"
#include "system/sharing.hpp"
#include "text/line_stream.hpp"

namespace powerset {
namespace detail {
namespace {

constexpr std::size_t kPieceOfLines = 1 << 14;
constexpr std::size_t kLongestKeptLine = 1 << 18;

class Answers {
 public:
  Answers(const Nfa& nfa, const Answering& answering, const Options& options);

  // A word that may hold newlines.
  void take_word(std::string_view word);
  // See stream_lines().
  void take_lines(std::string_view part, bool ends_line);
  // Answers the whole lines so far.
  void flush();
  [[nodiscard]] bool reads_bytes() const { return symbols_.cut == Cut::kBytes; }
  [[nodiscard]] bool has_accepted_all() const { return has_accepted_all_; }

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

  WordSymbols symbols_;
  const Answering& answering_;
  const Options& options_;
  Team team_;
  std::vector<std::unique_ptr<WordJudge>> judges_;
  std::string lines_;            // each with its newline, and then the start of another
  std::size_t whole_bytes_ = 0;  // of those
  std::size_t batch_bytes_;
  std::optional<std::string> streamed_start_;  // of a line that is too long to be kept
  bool has_accepted_all_ = true;
};

Answers::Answers(const Nfa& nfa, const Answering& answering, const Options& options)
    : symbols_(nfa),
      answering_(answering),
      options_(options),
      team_(threads_for(UINT32_MAX)),
      judges_(team_.size()),
      batch_bytes_(kPieceOfLines) {}

WordJudge& Answers::judge(int thread) {
  if (!judges_[thread]) judges_[thread] = std::make_unique<WordJudge>(symbols_);
  return *judges_[thread];
}

void Answers::take_word(std::string_view word) {
  streamed_start_.emplace();
  stream(word, true);
}

void Answers::take_lines(std::string_view part, bool ends_line) {
  if (streamed_start_) return stream(part, ends_line);
  lines_ += part;
  if (ends_line) whole_bytes_ = lines_.append(1, '\n').size();
  const bool is_long = lines_.size() - whole_bytes_ > kLongestKeptLine;
  if (is_long || whole_bytes_ >= batch_bytes_) flush();
  if (!is_long) return;
  streamed_start_.emplace();
  stream(std::exchange(lines_, {}), false);
}

void Answers::stream(std::string_view part, bool ends_word) {
  constexpr std::size_t kShownBytes = 256;
  std::string& start = streamed_start_.value();  // NOLINT(*-optional-access): the callers set it
  start += part.substr(0, kShownBytes - start.size());
  if (!ends_word) return judge(0).add(part);
  Report report;
  note(judge(0).finish(part), start, report);
  streamed_start_.reset();
  print_report(report);
}

void Answers::flush() {
  constexpr double kUsualDelay = 0.01;
  constexpr std::size_t kMostPiecesEach = 32;
  const std::string_view lines = std::string_view(lines_).substr(0, std::exchange(whole_bytes_, 0));
  if (lines.empty()) return;
  const double start = now();
  // A piece has the lines that start in it.
  const auto line_from = [&](std::size_t place) {
    return place == 0 ? 0 : lines.find('\n', place - 1) + 1;
  };
  std::vector<Report> reports((lines.size() + kPieceOfLines - 1) / kPieceOfLines);
  team_.run_pieces_by_thread(lines.size(), kPieceOfLines,
                             [&](int thread, std::size_t begin, std::size_t end) {
                               const std::size_t first = line_from(begin);
                               answer_lines(lines.substr(first, line_from(end) - first), thread,
                                            reports[begin / kPieceOfLines]);
                             });
  for (const Report& report : reports) print_report(report);
  lines_.erase(0, lines.size());
  const std::size_t least = 4 * kPieceOfLines * judges_.size();
  batch_bytes_ = now() - start > kUsualDelay
                     ? least
                     : std::min(2 * batch_bytes_, kMostPiecesEach * kPieceOfLines * judges_.size());
}

void Answers::answer_lines(std::string_view lines, int thread, Report& report) {
  WordJudge& own = judge(thread);
  for (std::size_t end = 0; !lines.empty(); lines.remove_prefix(end + 1)) {
    const std::string_view word = lines.substr(0, end = lines.find('\n'));
    note(own.finish(word), word, report);
  }
}

void Answers::note(const WordJudge::Verdict& verdict, std::string_view word, Report& report) const {
  if (verdict.unknown)
    report.warnings.emplace_back(report.text.size(), symbols_.complaint(word, *verdict.unknown));
  report.has_rejected = report.has_rejected || !verdict.outputs;
  report.text += verdict.outputs ? "accept" : "reject";
  if (answering_.shows_outputs && verdict.outputs) {
    for (const std::int32_t value : *verdict.outputs)
      report.text.append(1, ' ').append(fmt::format_int(value).c_str());
  }
  report.text += '\n';
}

void Answers::print_report(const Report& report) {
  std::size_t printed = 0;
  for (const auto& [place, warning] : report.warnings) {
    answering_.print(std::string_view(report.text).substr(printed, place - printed));
    printed = place;
    if (options_.on_warning) options_.on_warning(warning);
  }
  answering_.print(std::string_view(report.text).substr(printed));
  if (report.has_rejected) has_accepted_all_ = false;
}

}  // namespace
}  // namespace detail

bool answer_words(const Nfa& nfa, std::span<const std::string> words, const Answering& answering,
                  const Options& options) {
  const detail::Governor governor(options);
  detail::Answers answers(nfa, answering, options);
  for (const std::string& word : words) {
    detail::require_text(word, answers.reads_bytes());
    answers.take_word(word);
  }
  return answers.has_accepted_all();
}

bool answer_lines(const Nfa& nfa, const std::string& path, const Answering& answering,
                  const Options& options) {
  const detail::Governor governor(options);
  detail::Answers answers(nfa, answering, options);
  try {
    detail::stream_lines(
        path, answers.reads_bytes() ? std::nullopt : std::optional(answering.encoding),
        [&] { answers.flush(); },
        [&](std::string_view part, bool ends_line) { answers.take_lines(part, ends_line); });
  } catch (const Error&) {
    answers.flush();
    throw;
  }
  answers.flush();
  return answers.has_accepted_all();
}

}  // namespace powerset
