#include "word_answers.hpp"

#include <fmt/format.h>

#include "console.hpp"
#include "system/clock.hpp"
#include "text/unicode.hpp"

namespace powerset::cli {
namespace {

constexpr std::size_t kPieceOfLines = 1 << 14;
constexpr std::size_t kLongestKeptLine = 1 << 18;

}  // namespace

Answers::Answers(const Nfa& nfa, bool reads_bytes, bool shows_outputs, int threads)
    : symbols_(nfa, reads_bytes),
      shows_outputs_(shows_outputs),
      team_(threads),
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
  const double start = detail::now();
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
  batch_bytes_ = detail::now() - start > kUsualDelay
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
  if (verdict.unknown) {
    report.warnings.emplace_back(
        report.text.size(),
        fmt::format(
            "in the word {}, symbol {} is outside the alphabet{}", detail::excerpt(word),
            detail::excerpt(*verdict.unknown),
            symbols_.has_long_names ? "; this alphabet's symbols are separated by spaces" : ""));
  }
  report.has_rejected = report.has_rejected || !verdict.outputs;
  report.text += verdict.outputs ? "accept" : "reject";
  if (shows_outputs_ && verdict.outputs) {
    for (const std::int32_t value : *verdict.outputs)
      report.text.append(1, ' ').append(fmt::format_int(value).c_str());
  }
  report.text += '\n';
}

void Answers::print_report(const Report& report) {
  std::size_t printed = 0;
  for (const auto& [place, warning] : report.warnings) {
    print(std::string_view(report.text).substr(printed, place - printed));
    printed = place;
    log_warning(warning);
  }
  print(std::string_view(report.text).substr(printed));
  if (report.has_rejected) status_ = kNo;
}

}  // namespace powerset::cli
