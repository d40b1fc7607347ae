// The parser's anchors and word boundaries.
#include <array>

#include "regex/named_classes.hpp"
#include "regex/parser.hpp"

namespace powerset::detail {
namespace {

// Rust's, after \b.
constexpr std::array<std::pair<std::string_view, Assertion>, 4> kNamedBoundaries = {{
    {"{start}", Assertion::kWordStart},
    {"{end}", Assertion::kWordEnd},
    {"{start-half}", Assertion::kNoWordBefore},
    {"{end-half}", Assertion::kNoWordNext},
}};

Assertion read_boundary(Scanner& scanner, PatternFlags flags) {
  const std::size_t begin = scanner.position();
  const bool is_negated = !scanner.take("\\b") && scanner.take("\\B");
  for (const auto& [name, assertion] : kNamedBoundaries) {
    if (!flags.is_pcre && !is_negated && scanner.take(name)) return assertion;
  }
  if (Scanner ahead = scanner; !flags.is_pcre && ahead.take("{") &&
                               !ahead.take_all_of("abcdefghijklmnopqrstuvwxyz-").empty() &&
                               ahead.take("}"))
    scanner.fail(begin,
                 "the named boundaries are \\b{start}, \\b{end}, \\b{start-half} and "
                 "\\b{end-half}; write \\{ for a brace");
  return is_negated ? Assertion::kNoWordBoundary : Assertion::kWordBoundary;
}

}  // namespace

std::optional<Assertion> PatternParser::read_assertion() {
  const PatternFlags flags = group().flags;
  if (scanner_.take("\\A") || (flags.is_pcre && scanner_.take("\\G"))) return Assertion::kBegin;
  if (scanner_.take("\\z")) return Assertion::kEnd;
  if (flags.is_pcre && scanner_.take("\\Z")) return Assertion::kEndOrLastNewline;
  if (scanner_.sees("\\b") || scanner_.sees("\\B")) return read_boundary(scanner_, flags);
  if (scanner_.take("^")) {
    if (!flags.multi_line) return Assertion::kBegin;
    return flags.is_pcre ? Assertion::kLineBeginUnlessLast : Assertion::kLineBegin;
  }
  if (!scanner_.take("$")) return std::nullopt;
  if (flags.multi_line) return Assertion::kLineEnd;
  return flags.is_pcre && !flags.dollar_is_only_end ? Assertion::kEndOrLastNewline
                                                    : Assertion::kEnd;
}

// An assertion knows only ASCII words, so Unicode's need look-arounds.
NodeId PatternParser::assertion_node(Assertion assertion) {
  backward_looks_ += looks_behind(assertion) ? 1 : 0;
  if (group().flags.classes != Classes::kUnicode) return tree_.add_assertion(assertion);
  const auto side = [&](bool is_behind, bool is_word) {
    SymbolSet letter;
    letter.within = unicode_word_characters();
    charge(8, scanner_.position());
    return tree_.add_look_around({is_behind, !is_word, is_behind},
                                 tree_.add_symbols(std::move(letter)));
  };
  const auto between = [&](bool word_before, bool word_next) {
    return tree_.add(NodeKind::kConcat,
                     std::array{side(true, word_before), side(false, word_next)});
  };
  switch (assertion) {
    case Assertion::kWordBoundary:
      return tree_.add(NodeKind::kUnion, std::array{between(false, true), between(true, false)});
    case Assertion::kNoWordBoundary:
      return tree_.add(NodeKind::kUnion, std::array{between(false, false), between(true, true)});
    case Assertion::kWordStart:
      return between(false, true);
    case Assertion::kWordEnd:
      return between(true, false);
    case Assertion::kNoWordBefore:
      return side(true, false);
    case Assertion::kNoWordNext:
      return side(false, false);
    default:
      return tree_.add_assertion(assertion);
  }
}

}  // namespace powerset::detail
