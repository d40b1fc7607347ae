// Snort 2 and Suricata take a rule for one line, and end each option at the next semicolon. Snort 3
// reads a stream of tokens, with strings and comments. This reads that stream, and takes a quote or
// a comment for plain text wherever only the other two programs could load the rule.
#include "regex/snort_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "system/governed.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr std::array<std::string_view, 17> kActions = {
    "accept",     "activate",  "alert",     "block",   "config", "drop",
    "dynamic",    "file_id",   "log",       "pass",    "react",  "reject",
    "rejectboth", "rejectdst", "rejectsrc", "rewrite", "sdrop"};

bool is_one_of(char character, std::string_view set) {
  return set.find(character) != std::string_view::npos;
}

bool starts_plain_pattern(std::string_view line) {
  return line.starts_with('/') || (line.size() > 1 && line[0] == 'm' && line[1] != '_' &&
                                   std::ispunct(static_cast<unsigned char>(line[1])) != 0);
}

struct BadRule {
  std::string cause;
  std::size_t line;
};

// A place in the text. A copy can look ahead.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) { start_line(); }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] std::size_t line() const { return number_; }
  [[nodiscard]] std::string_view whole_line() const { return line_; }
  [[nodiscard]] std::string_view rest_of_line() const {
    return at_end() ? rest_ : std::string_view(rest_.data(), line_.data() + line_.size());
  }
  [[nodiscard]] bool at_first_word() const { return rest_.data() <= trimmed_line_.data(); }
  [[nodiscard]] bool line_ends_with(char last) const { return trimmed_line_.ends_with(last); }
  // The end of a line is a newline, and so is that of the text.
  [[nodiscard]] char peek() const { return at_end() ? '\n' : rest_.front(); }
  [[nodiscard]] bool sees(std::string_view text) const { return rest_.starts_with(text); }
  // No rule runs on into the next.
  [[nodiscard]] bool at_next_rule() const {
    return at_end() || (at_first_word() && starts_snort_rule(line_));
  }
  // Whether take() has joined a line that Snort 2 and Suricata would join differently.
  bool take_doubt() { return std::exchange(is_in_doubt_, false); }

  // A backslash at the end of a line joins the next line that is no comment.
  char take() {
    const char taken = peek();
    step();
    while (sees("\\") && rest_.data() + 1 == trimmed_line_.data() + trimmed_line_.size()) {
      for (skip_line(); !at_end() && (trimmed_line_.empty() || trimmed_line_[0] == '#');
           skip_line())
        is_in_doubt_ = true;
      is_in_doubt_ = is_in_doubt_ || is_one_of(peek(), " \t;");
    }
    return taken;
  }
  void skip_all_of(std::string_view characters) {
    while (!at_end() && is_one_of(peek(), characters)) take();
  }
  void skip_line() {
    rest_.remove_prefix(rest_of_line().size());
    step();
  }

  // From its /*. A string in it can hide a */, up to the end of the line. False if it has no end.
  bool skip_block_comment(bool stays_in_rule) {
    rest_.remove_prefix(2);
    for (bool is_quoted = false; is_quoted || !sees("*/"); step()) {
      if (stays_in_rule ? at_next_rule() : at_end()) return false;
      // A quote that is never closed hides nothing.
      is_quoted = peek() == '"'
                      ? !is_quoted && rest_of_line().find('"', 1) != std::string_view::npos
                      : is_quoted;
    }
    step();
    take();
    return true;
  }

 private:
  void step() {
    if (at_end()) return;
    const bool ends_line = peek() == '\n';
    rest_.remove_prefix(1);
    if (ends_line && !at_end()) start_line();
  }
  void start_line() {
    ++number_;
    line_ = rest_.substr(0, rest_.find('\n'));
    trimmed_line_ = trimmed(line_);
  }

  std::string_view rest_;
  std::string_view line_;
  std::string_view trimmed_line_;
  std::size_t number_ = 0;
  bool is_in_doubt_ = false;
};

class RuleCutter {
 public:
  RuleCutter(const Text& text, const RuleHandlers& handlers)
      : handlers_(handlers), here_(text.content) {}

  std::size_t run() && {
    // After a bad rule, its further lines are passed over.
    for (bool is_lost = false; !here_.at_end();) {
      try {
        skip_gaps(true);
        const std::string_view rest = here_.rest_of_line();
        if (starts_snort_rule(rest)) {
          is_lost = false;
          read_rule();
        } else if (!here_.at_end()) {
          is_lost = is_lost && !starts_plain_pattern(rest);
          if (!is_lost) handlers_.on_pattern(rest, here_.line());
          here_.skip_line();
        }
      } catch (const BadRule& bad) {
        handlers_.on_failure(bad.cause, bad.line);
        is_lost = true;
        if (!here_.at_next_rule()) here_.skip_line();
      }
    }
    return rules_;
  }

 private:
  struct Option {
    std::string pattern;
    std::size_t line;
    std::string_view failure;
  };

  // White space and comments. Snort 2's start with a semicolon, which cannot end an option here.
  void skip_gaps(bool are_between_options) {
    while (!here_.at_end()) {
      pacer_.step();
      if (here_.sees("/*")) {
        const std::size_t line = here_.line();
        if (!here_.skip_block_comment(false)) throw BadRule{"the comment has no closing */", line};
      } else if (here_.sees("#")) {
        skip_hash_comment();
      } else if (is_one_of(here_.peek(), " \t\n\f\v")) {
        here_.take();
      } else if (const auto rest = trimmed(here_.rest_of_line());
                 rest.empty() || rest[0] == '#' ||
                 (here_.sees(";") && are_between_options && here_.at_first_word())) {
        here_.skip_line();
      } else {
        return;
      }
    }
  }

  // In Snort 3, a comment goes on from #begin to #end.
  void skip_hash_comment() {
    const auto starts_with = [](const Cursor& cursor, std::string_view mark) {
      return ascii_lower(cursor.whole_line().substr(0, mark.size())) == mark;
    };
    if (starts_with(here_, "#begin") && may_meet_end_) {
      Cursor ahead = here_;
      for (; !ahead.at_end() && !starts_with(ahead, "#end"); pacer_.step()) ahead.skip_line();
      may_meet_end_ = !ahead.at_end();
      if (may_meet_end_) here_ = ahead;
    }
    if (ascii_lower(trimmed(here_.whole_line())) == "#begin") {
      const std::size_t line = here_.line();
      while (!here_.at_end()) here_.skip_line();
      throw BadRule{"#begin has no #end, so Snort 3 would skip the rest of the file", line};
    }
    here_.skip_line();
  }

  void read_rule() {
    ++rules_;
    first_line_ = here_.line();
    options_.clear();
    if (!skip_header()) return;
    for (skip_gaps(true); here_.peek() != ')'; skip_gaps(true)) read_option();
    here_.take();
    here_.skip_all_of(" \t");
    if (!at_end_of_rule(here_)) throw BadRule{"the line goes on after its rule", here_.line()};
    for (const auto& [pattern, line, failure] : options_)
      failure.empty() ? handlers_.on_pattern(pattern, line) : handlers_.on_failure(failure, line);
  }

  // False for a rule without options, which has one line.
  bool skip_header() {
    constexpr int kMostWords = 7;
    const Cursor start = here_;
    for (int words = 0, depth = 0; here_.peek() != '('; skip_gaps(true)) {
      const bool is_past_it = words >= kMostWords || starts_plain_pattern(here_.rest_of_line());
      if (words != 0 && (here_.at_next_rule() || (here_.at_first_word() && is_past_it))) {
        for (here_ = start; here_.take() != '\n';) pacer_.step();
        return false;
      }
      while (!is_one_of(here_.peek(), " \t\n(")) {
        const char taken = here_.take();
        depth += taken == '[' ? 1 : taken == ']' ? -1 : 0;
      }
      words += depth <= 0 || words == 0 ? 1 : 0;
    }
    here_.take();
    return true;
  }

  // After a closing parenthesis, and the blanks after that.
  static bool at_end_of_rule(const Cursor& cursor) {
    return is_one_of(cursor.peek(), "\n#") || cursor.sees("/*") ||
           starts_snort_rule(cursor.rest_of_line());
  }

  // The last option may do without its semicolon.
  static bool at_end_of_option(Cursor cursor) {
    cursor.skip_all_of(" \t\n");
    if (const char next = cursor.take(); next != ')') return next == ';';
    cursor.skip_all_of(" \t");
    return at_end_of_rule(cursor);
  }

  void require_more(std::string_view missing) const {
    if (here_.at_next_rule())
      throw BadRule{fmt::format("the rule has no closing {}", missing), first_line_};
  }

  void read_option() {
    require_more(")");
    const std::size_t line = here_.line();
    std::string name;
    while (!is_one_of(here_.peek(), " \t\n:;)")) name += here_.take();
    name = ascii_lower(name);
    skip_gaps(false);
    if (!is_one_of(here_.peek(), ":;)")) {
      require_more(")");
      throw BadRule{fmt::format("expected : or ; after the option {}", excerpt(name)), line};
    }
    if (here_.sees(":")) here_.take();
    name == "pcre" ? read_pattern(line) : skip_value(name == "reference");
    if (here_.sees(";")) here_.take();
  }

  // Snort 3 has no strings in a reference.
  void skip_value(bool is_plain_text) {
    int depth = 0;
    bool is_first = true;
    for (char last = ' '; here_.peek() != ';'; pacer_.step()) {
      require_more(")");
      const char next = here_.peek();
      if (next == ')' && depth == 0 && at_end_of_option(here_)) return;
      const bool starts_token = !is_plain_text && is_one_of(last, " \t\n,!");
      if ((starts_token || last == '\n') && skip_comment_in_value()) continue;
      if (next == '"' && starts_token && skip_string(is_first)) {
        is_first = false;
        continue;
      }
      last = here_.take();
      if (last == '\\') here_.take();
      depth = std::max(0, depth + (last == '(' ? 1 : last == ')' ? -1 : 0));
      is_first = is_first && is_one_of(last, " \t\n!");
    }
  }

  bool skip_comment_in_value() {
    if (here_.sees("#") && (here_.at_first_word() || !here_.line_ends_with(')'))) {
      here_.skip_line();
      return true;
    }
    Cursor ahead = here_;
    if (!here_.sees("/*") || unclosed_in_rule_ == rules_) return false;
    if (!ahead.skip_block_comment(true)) {
      unclosed_in_rule_ = rules_;
      return false;
    }
    here_ = ahead;
    return true;
  }

  // False if the quote is plain text. A string can hide a semicolon only if it is properly closed.
  bool skip_string(bool starts_value) {
    Cursor ahead = here_;
    ahead.take();
    bool hides_semicolon = false;
    for (; ahead.peek() != '"' && !ahead.at_next_rule(); pacer_.step()) {
      hides_semicolon = hides_semicolon || ahead.peek() == ';';
      if (ahead.take() == '\\') ahead.take();
    }
    if (ahead.peek() == '"') {
      ahead.take();
      Cursor after = ahead;
      after.skip_all_of(" \t\n");
      if (!hides_semicolon || is_one_of(after.peek(), ";,)#")) {
        here_ = ahead;
        return true;
      }
    }
    if (starts_value) throw BadRule{"an option has no closing quote", here_.line()};
    return false;
  }

  // Suricata takes a plain quote in a pattern. A plain semicolon may stand there too, but not both.
  void read_pattern(std::size_t line) {
    skip_gaps(false);
    Option option{"", line, ""};
    if (here_.sees("!")) {
      option.failure = "a negated pcre option is not supported";
      here_.take();
      skip_gaps(false);
    }
    if (!here_.sees("\"")) throw BadRule{"the value of pcre must stand between quotes", line};
    here_.take_doubt();
    here_.take();
    for (bool has_semicolon = false;; pacer_.step()) {
      if (here_.take_doubt())
        option.failure =
            "after a backslash, the pattern goes on with blanks or a comment, which Snort 2 drops "
            "and Suricata keeps; put it on one line";
      const bool is_cut_off = here_.at_next_rule();
      const char next = is_cut_off ? '\n' : here_.take();
      if (next == '"' && at_end_of_option(here_)) break;
      if (is_cut_off || (next == '"' && has_semicolon))
        throw BadRule{"an option has no closing quote", line};
      has_semicolon = has_semicolon || next == ';';
      if (next != '\n') option.pattern += next;
      if (next == '\\') option.pattern += here_.take();
    }
    here_.skip_all_of(" \t\n");
    options_.push_back(std::move(option));
  }

  const RuleHandlers& handlers_;
  Cursor here_;
  Pacer pacer_;
  std::size_t rules_ = 0;
  std::size_t first_line_ = 0;  // of the latest rule
  Vector<Option> options_;      // its pcre options, which count once it is whole
  // These two keep a search that fails from being repeated.
  bool may_meet_end_ = true;
  std::size_t unclosed_in_rule_ = 0;
};

}  // namespace

bool starts_snort_rule(std::string_view line) {
  constexpr std::size_t kLongestHeader = 1000;
  line = trimmed(line).substr(0, kLongestHeader);
  // Suricata may give an action a scope, as in drop:flow.
  const std::string_view word = line.substr(0, line.find_first_of(" \t(\\"));
  const std::string_view action = word.substr(0, word.find(':'));
  if (std::ranges::count(kActions, action) != 0)
    return word.size() != line.size() || word == action;
  // Snort 2 lets users name further actions.
  std::vector<std::string_view> words;
  split_fields(line.substr(0, line.find('(')), " \t", words);
  return words.size() == 7 && (words[4] == "->" || words[4] == "<>") &&
         std::ranges::all_of(
             word, [](unsigned char own) { return std::isalnum(own) != 0 || own == '_'; });
}

std::size_t cut_rules(const Text& text, const RuleHandlers& handlers) {
  return RuleCutter(text, handlers).run();
}

}  // namespace powerset::detail
