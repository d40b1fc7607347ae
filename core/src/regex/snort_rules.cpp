#include "regex/snort_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace powerset::detail {
namespace {

constexpr std::array<std::string_view, 15> kActions = {
    "activate", "alert",  "block",      "config",    "drop",      "dynamic", "log",  "pass",
    "react",    "reject", "rejectboth", "rejectdst", "rejectsrc", "rewrite", "sdrop"};

class OptionReader {
 public:
  OptionReader(std::string_view line, Lines& lines) : lines_(lines) { begin_line(line); }

  std::vector<PcreOption> read() && {
    if (!skip_header()) return {};
    for (skip_gaps(); !rest_.starts_with(')'); skip_gaps()) {
      const std::size_t line = line_number();
      const std::string_view option = take_option();
      const std::size_t colon = option.find(':');
      if (ascii_lower(trimmed(option.substr(0, colon))) == "pcre")
        add(colon == std::string_view::npos ? "" : trimmed(option.substr(colon + 1)), line);
    }
    rest_ = trimmed(rest_.substr(1));
    if (!rest_.empty() && !rest_.starts_with('#')) lines_.fail("the line goes on after its rule");
    return std::move(options_);
  }

 private:
  // A backslash at the end of a line joins the next one to it.
  void begin_line(std::string_view line) {
    joined_.clear();
    first_line_ = lines_.number();
    line_ends_.clear();
    while (trimmed(line).ends_with('\\')) {
      joined_ += line.substr(0, line.rfind('\\'));
      line_ends_.push_back(joined_.size());
      if (!lines_.next(line)) lines_.fail("the file ends after a backslash");
    }
    rest_ = joined_ += line;
  }

  void next_line() {
    std::string_view line;
    if (!lines_.next(line) || starts_snort_rule(line))
      lines_.fail(fmt::format("the rule from line {} has no closing )", rule_line_));
    begin_line(line);
  }

  [[nodiscard]] std::size_t line_number() const {
    const auto place = static_cast<std::size_t>(rest_.data() - joined_.data());
    return first_line_ + (std::ranges::upper_bound(line_ends_, place) - line_ends_.begin());
  }

  // False if the rule has no options. In Snort 3 they may start on the next line.
  bool skip_header() {
    if (rest_.find('(') == std::string_view::npos) {
      std::string_view line;
      if (!Lines(lines_).next(line) || !trimmed(line).starts_with('(')) return false;
      next_line();
    }
    rest_.remove_prefix(rest_.find('(') + 1);
    return true;
  }

  // White space, line ends and comments.
  void skip_gaps() {
    for (;;) {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t")));
      if (rest_.empty() || rest_.starts_with('#')) {
        next_line();
      } else if (rest_.starts_with("/*")) {
        while (rest_.find("*/") == std::string_view::npos) next_line();
        rest_.remove_prefix(rest_.find("*/") + 2);
      } else {
        return;
      }
    }
  }

  // Snort 3 takes a plain semicolon between quotes, and Suricata a plain quote before the last.
  std::string_view take_option() {
    std::size_t quotes = 0;
    for (std::size_t place = 0; place < rest_.size(); ++place) {
      if (rest_[place] == '\\') {
        ++place;
      } else if (rest_[place] == '"') {
        ++quotes;
      } else if (rest_[place] == ';' &&
                 (quotes % 2 == 0 || (quotes > 1 && rest_[place - 1] == '"'))) {
        return std::exchange(rest_, rest_.substr(place + 1)).substr(0, place);
      }
    }
    // The last option may do without its semicolon.
    if (quotes % 2 != 0) lines_.fail("an option has no closing quote");
    if (!trimmed(rest_).ends_with(')')) lines_.fail("an option has no closing ;");
    const std::size_t end = rest_.rfind(')');
    return std::exchange(rest_, rest_.substr(end)).substr(0, end);
  }

  void add(std::string_view value, std::size_t line) {
    const bool is_negated = value.starts_with('!');
    if (is_negated) value = trimmed(value.substr(1));
    if (value.size() < 2 || !value.starts_with('"') || !value.ends_with('"'))
      lines_.fail("the value of pcre must stand between quotes");
    options_.push_back({std::string(value.substr(1, value.size() - 2)), line, is_negated});
  }

  Lines& lines_;
  std::size_t rule_line_ = lines_.number();
  std::string joined_;
  std::size_t first_line_ = 0;          // of the joined ones
  std::vector<std::size_t> line_ends_;  // of all those but the last
  std::string_view rest_;
  std::vector<PcreOption> options_;
};

}  // namespace

bool starts_snort_rule(std::string_view line) {
  line = trimmed(line);
  const std::size_t end = line.find_first_of(" \t");
  return end != std::string_view::npos && std::ranges::count(kActions, line.substr(0, end)) != 0;
}

std::vector<PcreOption> read_pcre_options(std::string_view line, Lines& lines) {
  return OptionReader(line, lines).read();
}

}  // namespace powerset::detail
