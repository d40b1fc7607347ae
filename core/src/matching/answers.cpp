// Prints the verdicts on a stream of words, in their order. Threads share the words that have
// gathered, and none is held back while the stream has no more at hand.
#include <fmt/format.h>
#include "matching/word_cutter.hpp"
#include "matching/word_matcher.hpp"
#include "powerset/words.hpp"
#include "symbolic/walk.hpp"
#include "system/clock.hpp"
#include "system/sharing.hpp"
#include "text/line_stream.hpp"

namespace powerset {
namespace detail {
namespace {

// What all threads know of an automaton's symbols.
struct WordSymbols {
  explicit WordSymbols(const Nfa& own)
      : nfa(own),
        alphabet(own.is_symbolic() ? Alphabet() : own.alphabet()),
        cut(own.is_symbolic() ? Cut::kAtSpaces : usual_cut(alphabet)) {
    if (nfa.is_symbolic()) return;
    plans = &match_plans_of(nfa);
    for (char32_t character = 0; character < of_first_characters.size(); ++character)
      of_first_characters.at(character) = alphabet.find(to_utf8(character));
    byte_columns = plans->whole.columns_of(
        std::span(of_first_characters).first(cut == Cut::kBytes ? 256 : 128));
  }

  [[nodiscard]] std::optional<Symbol> find(std::string_view piece) const {
    const char32_t character = single_code_point(piece).value_or(UINT32_MAX);
    return character < of_first_characters.size() ? of_first_characters.at(character)
                                                  : alphabet.find(piece);
  }
  [[nodiscard]] std::string complaint(std::string_view word, std::string_view piece) const {
    if (nfa.is_symbolic())
      return fmt::format(
          "the letter {} does not give one value to each variable that matters; write it as a1&!a2",
          excerpt(piece));
    return fmt::format(
        "in the word {}, symbol {} is outside the alphabet{}", excerpt(word), excerpt(piece),
        cut == Cut::kAtSpaces ? "; this alphabet's symbols are separated by spaces" : "");
  }

  Nfa nfa;
  Alphabet alphabet;
  Cut cut;
  const MatchPlans* plans = nullptr;
  std::array<std::optional<Symbol>, 256> of_first_characters;
  ByteColumns byte_columns{};
};

// One thread's run through one word after another, in memory that does not grow with them.
class WordJudge {
 public:
  WordJudge(const WordSymbols& symbols, std::size_t table_bytes)
      : symbols_(symbols), cutter_(symbols.alphabet, symbols.cut) {
    symbols.plans != nullptr ? void(matcher_.emplace(*symbols.plans, table_bytes))
                             : void(walk_.emplace(symbols.nfa));
  }

  struct Verdict {
    std::optional<OutputSpan> outputs;     // if it is accepted; valid until the next word
    std::optional<std::string> unknown{};  // the piece that is no symbol
  };

  // A word is any number of parts and then the last. Unless they are bytes, each is valid UTF-8.
  void add(std::string_view part) {
    if (is_in_word_) return read(part, false);
    if (start_.append(part).size() <= kDecidingBytes) return;
    begin_word(matcher_ ? cut_for(symbols_.alphabet, start_) : symbols_.cut);
    read(std::exchange(start_, {}), false);
    is_in_word_ = true;
  }

  Verdict finish(std::string_view last_part) {
    if (last_part.size() + start_.size() > kDecidingBytes) add(std::exchange(last_part, {}));
    const bool is_whole = !std::exchange(is_in_word_, false);
    if (!start_.empty()) last_part = start_ += last_part;
    if (is_whole) begin_word(symbols_.cut);
    read(last_part, true);
    if (is_whole && matcher_ && has_misfit_) {
      begin_word(cut_for(symbols_.alphabet, last_part));
      read(last_part, true);
    }
    start_.clear();
    if (unknown_) return {std::nullopt, unknown_};
    return {matcher_ ? matcher_->finish() : walk_ ? walk_->finish() : std::nullopt};
  }

 private:
  void begin_word(Cut cut) {
    if (cut != cutter_.cut() || unknown_) cutter_ = {symbols_.alphabet, cut};
    if (matcher_) matcher_->begin_word();
    if (walk_) walk_->begin_word();
    unknown_.reset();
    has_misfit_ = false;
  }

  // The matcher takes the bytes that are symbols by themselves.
  void read(std::string_view part, bool is_last) {
    const auto take = [&](std::string_view piece) { read_piece(piece); };
    if (!matcher_ || cutter_.cut() > Cut::kCharacters) return cutter_.read(part, is_last, take);
    while (!unknown_) {
      part.remove_prefix(matcher_->read_bytes(part, symbols_.byte_columns));
      if (part.empty()) return;
      std::size_t end = 1;
      if (cutter_.cut() == Cut::kCharacters) next_code_point(part, end = 0);
      cutter_.read(part.substr(0, end), false, take);
      part.remove_prefix(end);
    }
  }

  void read_piece(std::string_view piece) {
    if (unknown_) return;
    pacer_.step(piece.size());
    if (walk_ && !walk_->read(piece)) unknown_ = piece;
    if (!matcher_) return;
    std::optional<Symbol> symbol = symbols_.find(piece);
    has_misfit_ = has_misfit_ || !symbol;
    if (!symbol) symbol = symbols_.alphabet.symbol_for(piece);
    symbol ? matcher_->read(*symbol) : void(unknown_ = piece);
  }

  const WordSymbols& symbols_;
  WordCutter cutter_;
  std::optional<WordMatcher> matcher_;  // one of the two
  std::optional<symbolic::Walk> walk_;
  std::string start_;  // of a word whose cut is not yet decided
  std::optional<std::string> unknown_;
  bool has_misfit_ = false;  // a piece is no symbol, even if another stands in for it
  bool is_in_word_ = false;
  Pacer pacer_;
};

// Nothing unless some rule has all its parts among those found.
std::optional<OutputSpan> outputs_of_rules(const RuleParts& parts, OutputSpan found,
                                           Outputs& rules) {
  rules.clear();
  for (std::size_t place = 0; place < found.size(); ++place) {
    const auto rule =
        std::ranges::lower_bound(parts.rules, found[place], {}, &RuleParts::Rule::first_part);
    if (rule == parts.rules.end() || rule->first_part != found[place]) continue;
    const std::size_t last = place + rule->parts - 1;
    if (last < found.size() && found[last] == found[place] + rule->parts - 1)
      rules.push_back(rule->number);
  }
  sort_unique(rules);
  if (rules.empty()) return std::nullopt;
  return OutputSpan(rules).first(std::min(rules.size(), parts.most_reported));
}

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
    Outputs rules;  // of the latest word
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
  std::size_t table_bytes_;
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
      table_bytes_(std::max(Matcher::kUsualBytes,
                            Governor::current()->max_memory_bytes() / 2 / judges_.size())),
      batch_bytes_(kPieceOfLines) {}

WordJudge& Answers::judge(int thread) {
  if (!judges_[thread]) judges_[thread] = std::make_unique<WordJudge>(symbols_, table_bytes_);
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
  std::optional<OutputSpan> outputs = verdict.outputs;
  if (outputs && !answering_.parts.rules.empty())
    outputs = outputs_of_rules(answering_.parts, *outputs, report.rules);
  report.has_rejected = report.has_rejected || !outputs;
  report.text += outputs ? "accept" : "reject";
  if (answering_.shows_outputs && outputs) {
    for (const std::int32_t value : *outputs)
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
