// Timbuk's format for tree automata, where every tree is a word: a symbol has one child or none.
// The rule a(p) -> q is an edge, and a leaf's rule x -> q makes q initial.
#include <fmt/format.h>

#include <array>

#include "formats/format.hpp"
#include "formats/state_names.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

// Words, the arrow, parentheses and commas. Line ends mean nothing.
class TimbukTokens {
 public:
  explicit TimbukTokens(std::string_view content) : content_(content) { next(); }

  // Empty at the end.
  [[nodiscard]] std::string_view peek() const { return token_; }
  [[nodiscard]] std::size_t offset() const { return position_ - token_.size(); }
  std::string_view next() {
    skip_blanks_and_comments();
    const std::size_t begin = position_;
    if (const std::size_t length = mark_length()) {
      position_ += length;
    } else {
      while (position_ < content_.size() && blank_length() == 0 && mark_length() == 0) ++position_;
    }
    const std::string_view token = content_.substr(begin, position_ - begin);
    if (token == "Transitions" || token == "Ops" || token == "Automaton")
      is_in_rules_ = token == "Transitions";
    pacer_.step(8);
    return std::exchange(token_, token);
  }

 private:
  [[nodiscard]] bool is_at(std::string_view text) const {
    return content_.substr(position_).starts_with(text);
  }
  [[nodiscard]] std::size_t blank_length() const {
    if (is_at(" ") || is_at("\t") || is_at("\n")) return 1;
    return is_at("\u00a0") ? 2 : 0;
  }
  [[nodiscard]] std::size_t mark_length() const {
    if (is_at("(") || is_at(")") || is_at(",")) return 1;
    return is_at("->") ? 2 : 0;
  }

  // Whether the rest of the line has the form `a(p) -> q` or `a -> q`.
  [[nodiscard]] bool is_at_rule() const {
    const std::string_view line = line_around(content_, position_);
    const std::size_t arrow = line.find("->");
    if (!is_in_rules_ || arrow == std::string_view::npos) return false;
    const auto is_word = [](std::string_view text) {
      return !text.empty() && text.find_first_of(" \t(),") == std::string_view::npos;
    };
    const std::string_view left = trimmed(line.substr(0, arrow));
    const std::size_t open = left.find('(');
    return is_word(trimmed(left.substr(0, open))) && is_word(trimmed(line.substr(arrow + 2))) &&
           (open == std::string_view::npos || left.find(')') + 1 == left.size());
  }

  // Of a comment that starts here, or nothing. A rule's symbol may start with # or %.
  [[nodiscard]] std::string_view comment_close() const {
    if (is_at("(*")) return "*)";
    if (is_at("/*")) return "*/";
    const bool starts_line = position_ == 0 || content_[position_ - 1] == '\n';
    const bool is_marked =
        starts_line && (is_at("#") || is_at("%")) && !is_at("#(") && !is_at("%(");
    return is_marked && !is_at_rule() ? "\n" : "";
  }

  void skip_blanks_and_comments() {
    while (true) {
      while (const std::size_t length = blank_length()) position_ += length;
      const std::string_view close = comment_close();
      if (close.empty()) return;
      const std::size_t end = content_.find(close, position_ + close.size());
      // The reader will stumble over a comment that is never closed.
      if (end == std::string_view::npos && close != "\n") return;
      position_ = end == std::string_view::npos ? content_.size() : end + close.size();
    }
  }

  std::string_view content_;
  std::size_t position_ = 0;
  std::string_view token_;
  bool is_in_rules_ = false;
  Pacer pacer_;
};

class TimbukReader {
 public:
  TimbukReader(const Text& text, const ReadOptions& options)
      : text_(text), options_(options), tokens_(text.content), names_(text.content.size()) {}

  Nfa read() && {
    while (!skip("Transitions")) read_section();
    while (!tokens_.peek().empty()) read_rule();
    if (draft_.initial.empty())
      warn(options_.on_warning, text_.locate(0, "no rule is for a leaf, so the language is empty"));
    names_.finish(draft_);
    return std::move(draft_).build();
  }

 private:
  [[nodiscard]] std::size_t line() const { return text_.line_at(tokens_.offset()); }
  [[noreturn]] void fail_to_find(std::string_view what) const {
    text_.fail(line(), fmt::format("expected {}, but found {}", what,
                                   tokens_.peek().empty() ? "the end" : excerpt(tokens_.peek())));
  }
  [[noreturn]] void refuse_children(std::string_view symbol) const {
    text_.fail(line(),
               fmt::format("symbol {} has several children: tree automata are not supported",
                           excerpt(symbol)));
  }
  bool skip(std::string_view token) { return tokens_.peek() == token && !tokens_.next().empty(); }
  void expect(std::string_view token) {
    if (!skip(token)) fail_to_find(excerpt(token));
  }
  std::string_view name(std::string_view what) {
    const std::string_view token = tokens_.peek();
    if (token.empty() || token == "(" || token == ")" || token == "," || token == "->")
      fail_to_find(what);
    return tokens_.next();
  }
  State state(std::string_view what = "a state") {
    const std::string_view token = name(what);
    return names_.number(names_.contains(token) ? token : without_arity(token));
  }
  static std::string_view without_arity(std::string_view token) {
    return token.size() > 2 && token.ends_with(":0") ? token.substr(0, token.size() - 2) : token;
  }

  // As in VATA, they may come in any order, or not at all.
  void read_section() {
    const std::string_view keyword = tokens_.peek();
    if (!starts_section())
      fail_to_find("'Ops', 'Automaton', 'States', 'Final States' or 'Transitions'");
    sections_.number(tokens_.next());
    if (keyword == "Final") expect("States");
    if (keyword == "Automaton" && !starts_section()) name("the automaton's name");
    while (keyword != "Automaton" && !starts_section()) {
      if (keyword == "Ops") {
        read_operator();
      } else if (keyword == "States") {
        names_.number(without_arity(name("a state or 'Final States'")));
      } else {
        draft_.finals.push_back(state("a state or 'Transitions'"));
      }
    }
  }

  [[nodiscard]] bool starts_section() const {
    constexpr std::array kKeywords = {"Ops", "Automaton", "States", "Final", "Transitions"};
    return std::ranges::count(kKeywords, tokens_.peek()) != 0 &&
           !sections_.contains(tokens_.peek());
  }

  void read_operator() {
    const std::string_view token = tokens_.peek();
    const std::size_t colon = token.rfind(':');
    constexpr std::string_view kExpected = "'symbol:arity' or 'Automaton'";
    if (colon == std::string_view::npos) {
      without_arities_.number(name(kExpected));
      return;
    }
    const auto arity = parse_number<std::uint64_t>(token.substr(colon + 1));
    if (!arity || colon == 0) fail_to_find(kExpected);
    if (*arity > 1) refuse_children(token.substr(0, colon));
    (*arity == 1 ? draft_.symbols : leaves_).number(token.substr(0, colon));
    tokens_.next();
  }

  [[nodiscard]] bool is_declared(std::string_view symbol) const {
    return draft_.symbols.contains(symbol) || leaves_.contains(symbol) ||
           without_arities_.contains(symbol);
  }

  // The line has the form of a rule. VATA has no comments, but a person may have struck a rule out.
  bool skips_struck_rule() {
    const std::string_view symbol = tokens_.peek();
    const std::size_t offset = tokens_.offset();
    if ((!symbol.starts_with('#') && !symbol.starts_with('%')) ||
        text_.content[offset - 1] != '\n' || is_declared(symbol))
      return false;
    const std::string_view rest =
        symbol.substr(std::min(symbol.size(), symbol.find_first_not_of("#%")));
    const bool is_comment = rest.empty() ? text_.content[offset + symbol.size()] != '('
                                         : is_declared(rest) || names_.contains(rest);
    if (!std::exchange(has_warned_of_comments_, true)) {
      warn(
          options_.on_warning,
          text_.locate(
              line(),
              is_comment ? fmt::format("this line is read as a comment, but VATA takes it for a "
                                       "rule. For a rule, list {} under Ops",
                                       excerpt(symbol))
                         : fmt::format("this line is read as a rule for the symbol {}, as in VATA. "
                                       "For a comment, put a space after its first character",
                                       excerpt(symbol))));
    }
    const std::size_t end = offset + line_around(text_.content, offset).size();
    while (is_comment && !tokens_.peek().empty() && tokens_.offset() < end) tokens_.next();
    return is_comment;
  }

  void read_rule() {
    if (skips_struck_rule()) return;
    const std::size_t offset = tokens_.offset();
    const std::string_view symbol = name("a rule");
    std::optional<State> child;
    if (skip("(") && !skip(")")) {
      child = state();
      if (tokens_.peek() == ",") refuse_children(symbol);
      expect(")");
    }
    expect("->");
    const State target = state();
    const bool may_be_leaf = leaves_.contains(symbol) || (without_arities_.contains(symbol) &&
                                                          !draft_.symbols.contains(symbol));
    if (child) {
      draft_.transitions.push_back({*child, draft_.symbols.number(symbol), target});
    } else if (!may_be_leaf && names_.contains(symbol)) {
      draft_.transitions.push_back({names_.number(symbol), kEpsilon, target});
    } else if (!may_be_leaf && draft_.symbols.contains(symbol)) {
      text_.fail(text_.line_at(offset),
                 fmt::format("symbol {} needs a child, as in {}(q)", excerpt(symbol), symbol));
    } else {
      add_leaf(symbol, target, offset);
    }
  }

  void add_leaf(std::string_view symbol, State target, std::size_t offset) {
    if (first_leaf_.empty()) first_leaf_ = symbol;
    if (symbol != first_leaf_ && !std::exchange(has_warned_, true)) {
      warn(options_.on_warning,
           text_.locate(
               text_.line_at(offset),
               fmt::format(
                   "the leaves {} and {} both only mark initial states, so they are not told apart",
                   excerpt(first_leaf_), excerpt(symbol))));
    }
    draft_.initial.push_back(target);
  }

  const Text& text_;
  const ReadOptions& options_;
  TimbukTokens tokens_;
  NfaDraft draft_;
  StateNames names_;
  NameIndex leaves_;  // the symbols that are declared without a child
  NameIndex without_arities_;
  NameIndex sections_;  // so far
  std::string_view first_leaf_;
  bool has_warned_of_comments_ = false;
  bool has_warned_ = false;
};

}  // namespace

Nfa read_timbuk(const Text& text, const ReadOptions& options) {
  return TimbukReader(text, options).read();
}

// An automaton starts at its own Ops, or else at its name.
Parts split_timbuk(std::string_view content) {
  Parts parts;
  std::size_t begin = 0;
  bool has_automaton = false;
  for (TimbukTokens tokens(content); !tokens.peek().empty();) {
    const std::size_t offset = tokens.offset();
    const std::string_view token = tokens.next();
    if (token != "Ops" && token != "Automaton") continue;
    if (has_automaton) {
      parts.push_back(content.substr(begin, offset - begin));
      begin = offset;
    }
    has_automaton = token == "Automaton";
  }
  parts.push_back(content.substr(begin));
  return parts;
}

std::size_t timbuk_comment_end(std::string_view content, std::size_t offset) {
  const std::string_view line = line_around(content, offset);
  if (line.starts_with('#') || line.starts_with('%'))
    return line.data() + line.size() - content.data();
  return std::min(block_comment_end(content, offset, "(*", "*)"),
                  block_comment_end(content, offset, "/*", "*/"));
}

}  // namespace powerset::detail
