// The parser's groups: what follows an opening parenthesis, and what a closing one makes.
#include <fmt/format.h>

#include <fmt/ranges.h>
#include <array>

#include "regex/parser.hpp"

namespace powerset::detail {
namespace {

struct LookAroundOpening {
  std::string_view text;  // those with a star are PCRE's
  LookAround look;
};

constexpr LookAround kAhead{false, false};
constexpr LookAround kNotAhead{false, true};
constexpr LookAround kBehind{true, false};
constexpr LookAround kNotBehind{true, true};

constexpr std::array<LookAroundOpening, 12> kLookAroundOpenings = {{
    {"?=", kAhead},
    {"?!", kNotAhead},
    {"?<=", kBehind},
    {"?<!", kNotBehind},
    {"*pla:", kAhead},
    {"*nla:", kNotAhead},
    {"*plb:", kBehind},
    {"*nlb:", kNotBehind},
    {"*positive_lookahead:", kAhead},
    {"*negative_lookahead:", kNotAhead},
    {"*positive_lookbehind:", kBehind},
    {"*negative_lookbehind:", kNotBehind},
}};

// Those without an effect are PCRE's, about captures or characters beyond bytes.
void set_flags(std::string_view letters, bool value, PatternFlags& flags) {
  const auto has = [&](std::string_view text) {
    return letters.find(text) != std::string_view::npos;
  };
  if (has("i")) flags.fold_case = value;
  if (has("s")) flags.dot_matches_newline = value;
  if (has("m")) flags.multi_line = value;
  if (has("U")) flags.is_lazy = value;
  if (has("a") && !flags.is_pcre) flags.classes = value ? Classes::kAscii : Classes::kOfRe2;
  if (has("u")) flags.classes = value ? Classes::kUnicode : Classes::kAscii;
  if (!has("x")) return;
  flags.ignores_space = value;
  flags.ignores_blanks_in_classes = value && has("xx");
}

}  // namespace

void PatternParser::open_group(std::size_t begin) {
  if (groups_.size() > kDeepestPattern) {
    scanner_.fail(begin,
                  fmt::format("groups are nested deeper than the limit of {}", kDeepestPattern));
  }
  groups_.push_back({begin, group().flags});
  const bool is_pcre = group().flags.is_pcre;
  if (!scanner_.sees_one_of(is_pcre ? "?*" : "?")) {
    ++capturing_groups_;
    return;
  }
  for (const auto& [text, look] : kLookAroundOpenings) {
    if (!scanner_.take(text)) continue;
    group().look = look;
    group().backward_looks_before = backward_looks_;
    return;
  }
  if (!scanner_.take("?"))
    scanner_.fail(begin, "verbs and settings of the form (*NAME) are not supported");
  if (scanner_.sees("P=")) scanner_.fail(begin, "back-references are not supported");
  if (scanner_.take("P<") || scanner_.take("<")) return read_group_name(begin, ">");
  if (scanner_.take("'")) return read_group_name(begin, "'");
  // It only changes how the groups inside are numbered.
  if (!is_pcre || !scanner_.take("|")) read_flags(begin);
}

void PatternParser::read_group_name(std::size_t begin, std::string_view close) {
  const auto name =
      scanner_.take_all_of("0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
  if (name.empty() || !scanner_.take(close))
    scanner_.fail(begin, fmt::format("expected a group name and a closing {}", close));
  ++capturing_groups_;
}

// (?flags:...) keeps its group. (?flags) gives it up, and changes the enclosing one.
void PatternParser::read_flags(std::size_t begin) {
  PatternFlags flags = group().flags;
  const std::string_view known = flags.is_pcre ? "ismxUJnraDSWPT" : "ismxUau";
  if (flags.is_pcre && scanner_.take("^")) set_flags("ismx", false, flags);
  const std::string_view raised = scanner_.take_all_of(known);
  if (raised.find('a') != std::string_view::npos && raised.find('u') != std::string_view::npos)
    scanner_.fail(begin, "the flags a and u exclude each other");
  set_flags(raised, true, flags);
  if (scanner_.take("-")) {
    const std::string_view letters = scanner_.take_all_of(known);
    if (letters.empty() && !flags.is_pcre) scanner_.fail(begin, "expected a flag after -");
    set_flags(letters, false, flags);
  }
  if (flags.ignores_blanks_in_classes && !flags.is_pcre)
    scanner_.fail(begin, "the flag xx is only for --syntax pcre");
  if (scanner_.take(")")) {
    groups_.pop_back();
  } else if (!scanner_.take(":")) {
    scanner_.fail(begin, fmt::format("this kind of group is not supported; the flags are {}",
                                     fmt::join(known, ", ")));
  }
  group().flags = flags;
}

NodeId PatternParser::close_group() {
  end_alternative();
  NodeId node = tree_.add_list(NodeKind::kUnion, group().alternatives);
  if (std::optional<LookAround>& look = group().look) {
    backward_looks_ += look->is_behind ? 1 : 0;
    look->sees_behind = backward_looks_ != group().backward_looks_before;
    node = tree_.add_look_around(*look, node);
  }
  groups_.pop_back();
  return node;
}

}  // namespace powerset::detail
