// The parser's repeats, and its limit on what they expand to.
#include <fmt/format.h>

#include <array>

#include "regex/escapes.hpp"
#include "regex/parser.hpp"
#include "text/text.hpp"

namespace powerset::detail {

// A brace that starts no valid count is a literal, as in RE2.
std::optional<PatternParser::Repeat> PatternParser::read_repeat() {
  if (scanner_.take("*")) return Repeat{0, kUnbounded};
  if (scanner_.take("?")) return Repeat{0, 1};
  if (!textbook_ && scanner_.take("+")) return Repeat{1, kUnbounded};
  const std::size_t begin = scanner_.position();
  if (!scanner_.take("{")) return std::nullopt;
  const PatternFlags flags = group().flags;
  const auto read_digits = [&] {
    const std::string_view blanks = flags.is_pcre || flags.ignores_space ? kBlanks : "";
    scanner_.take_all_of(blanks);
    const std::string_view digits = scanner_.take_all_of(kDecimalDigits);
    scanner_.take_all_of(blanks);
    return digits;
  };
  std::string_view least = read_digits();
  const std::string_view most = scanner_.take(",") ? read_digits() : least;
  if (flags.is_pcre && least.empty() && !most.empty()) least = "0";
  const auto has_leading_zero = [&](std::string_view digits) {
    return digits.size() > 1 && digits[0] == '0' && !flags.is_pcre;
  };
  const bool has_count = scanner_.position() > begin + 1 && scanner_.take("}");
  if (!has_count || least.empty() || has_leading_zero(least) || has_leading_zero(most)) {
    if (has_count && !flags.is_pcre)
      scanner_.warn(begin,
                    fmt::format("{} stands for itself, but Python and grep take it for a repeat; "
                                "write a count such as {{0,3}}, or \\{{ for the brace",
                                scanner_.since(begin)));
    scanner_.seek(begin);
    return std::nullopt;
  }
  const auto count = [&](std::string_view digits) {
    const std::uint32_t value = parse_number<std::uint32_t>(digits).value_or(kUnbounded);
    if (value > kLargestRepeat)
      scanner_.fail(begin, fmt::format("the count is above the limit of {}", kLargestRepeat));
    return value;
  };
  const Repeat repeat{count(least), most.empty() ? kUnbounded : count(most)};
  if (repeat.most < repeat.least) scanner_.fail(begin, "the repeat's maximum is below its minimum");
  return repeat;
}

void PatternParser::apply_repeat(Repeat repeat, std::size_t begin) {
  if (group().sequence.empty() || group().complements_for_next != 0)
    scanner_.fail(begin, "there is nothing to repeat");
  if (after_repeat_ && !textbook_) {
    scanner_.fail(begin, scanner_.since(begin) == "+" ? "possessive repeats are not supported"
                                                      : "a repeat of a repeat needs a group");
  }
  after_repeat_ = true;
  const std::uint32_t most = repeat.most == kUnbounded ? repeat.least : repeat.most;
  if (repeats_ != nullptr && most > 2) {
    if (repeats_->size() == shortened_repeat_)
      repeat = {std::min(repeat.least, 2U), repeat.most == kUnbounded ? kUnbounded : 2};
    repeats_->push_back({std::string(scanner_.since(begin)), scanner_.column_of(begin), most});
  }
  skip_ignored();
  // A lazy repeat matches the same words.
  const bool is_lazy = scanner_.take("?") != group().flags.is_lazy;
  if (is_lazy && is_of_lexer_ && repeat.least != repeat.most)
    scanner_.warn(begin,
                  "a lazy repeat matches the same words as a greedy one, but some lexers stop it "
                  "at the first match of "
                  "what follows; for that, exclude what follows, as in /\\*((?!\\*/).)*\\*/");
  NodeId& item = group().sequence.back();
  const std::uint64_t copies = std::max(1U, most);
  charge((copies - 1) * tree_[item].expanded_size + 1, begin);
  item = spell_out(item, repeat);
}

// x{2,4} is xx(x(x)?)?: nested, so that each word has one way through.
NodeId PatternParser::spell_out(NodeId item, Repeat repeat) {
  std::vector<NodeId> parts(repeat.least, item);
  if (repeat.most == kUnbounded) {
    if (parts.empty()) return tree_.add(NodeKind::kStar, item);
    parts.back() = tree_.add(NodeKind::kPlus, item);
  } else if (repeat.most > repeat.least) {
    NodeId tail = tree_.add(NodeKind::kOptional, item);
    for (std::uint32_t copy = repeat.least + 1; copy < repeat.most; ++copy) {
      tail = tree_.add(NodeKind::kOptional, tree_.add(NodeKind::kConcat, std::array{item, tail}));
    }
    parts.push_back(tail);
  }
  return tree_.add_list(NodeKind::kConcat, parts);
}

void PatternParser::charge(std::uint64_t nodes, std::size_t position) {
  expanded_size_ += nodes;
  pacer_.step(16);
  if (expanded_size_ > kMostPatternNodes) {
    scanner_.fail(position,
                  fmt::format("with its repeats expanded, the pattern passes the limit of {} "
                              "symbols and operators",
                              kMostPatternNodes));
  }
}

}  // namespace powerset::detail
