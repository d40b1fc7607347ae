#include "regex/classes.hpp"

#include <fmt/format.h>

#include <vector>

#include "regex/escapes.hpp"
#include "regex/named_classes.hpp"

namespace powerset::detail {
namespace {

class ClassReader {
 public:
  ClassReader(Scanner& scanner, PatternFlags flags) : scanner_(scanner), flags_(flags) {}

  SymbolSet read_in_brackets() && {
    const std::size_t begin = scanner_.position() - 1;
    const bool negated = take_operator("^");
    if (scanner_.sees("[") && !scanner_.sees("[:") && !scanner_.sees("[]") && !scanner_.sees("[\\"))
      warn_of("[", "the start of a nested class");
    for (bool first = true; first || !take_operator("]"); first = false) {
      skip_ignored();
      if (scanner_.at_end()) scanner_.fail(begin, "the class has no closing ]");
      if (!first) warn_of_set_operators();
      read_item();
    }
    if (negated) {
      set_.within.addAll(set_.named).complement();
      std::swap(set_.named, set_.excluded);
      set_.any_long_name = !set_.any_long_name;
    }
    return std::move(set_);
  }

  SymbolSet read_to_the_end() && {
    while (!scanner_.at_end()) read_item();
    return std::move(set_);
  }

 private:
  // PCRE's \Q and \E, and the blanks under its flag xx.
  void skip_ignored() {
    for (std::size_t before = SIZE_MAX; flags_.is_pcre && before != scanner_.position();) {
      before = scanner_.position();
      is_quoted_ = !scanner_.take("\\E") && (is_quoted_ || scanner_.take("\\Q"));
      if (!is_quoted_ && flags_.ignores_blanks_in_classes) scanner_.take_all_of(kBlanks);
    }
  }

  bool take_operator(std::string_view text) {
    skip_ignored();
    return !is_quoted_ && scanner_.take(text);
  }

  char32_t next_character() {
    return is_quoted_ ? scanner_.next() : read_character(scanner_, flags_);
  }

  void read_item() {
    if (!is_quoted_ &&
        (read_posix_class(scanner_, set_, flags_) || read_class_escape(scanner_, set_, flags_)))
      return;
    const std::size_t begin = scanner_.position();
    const char32_t first = next_character();
    warn_of_set_operators();
    const char32_t last = takes_dash_of_range() ? next_character() : first;
    if (last < first) scanner_.fail(begin, "the range runs backwards");
    include(set_, {static_cast<UChar32>(first), static_cast<UChar32>(last)}, false, flags_);
  }

  // A dash at the end stands for itself.
  bool takes_dash_of_range() {
    if (!take_operator("-")) return false;
    const std::size_t dash = scanner_.position() - 1;
    skip_ignored();
    if (!scanner_.at_end() && (is_quoted_ || !scanner_.sees("]"))) return true;
    scanner_.seek(dash);
    is_quoted_ = false;
    return false;
  }

  void warn_of_set_operators() {
    for (const std::string_view text : {"&&", "--", "~~", "||"}) {
      if (scanner_.sees(text)) warn_of(text, "an operator on classes");
    }
  }

  void warn_of(std::string_view text, std::string_view other_meaning) {
    if (is_quoted_) return;
    scanner_.warn(
        scanner_.position(),
        fmt::format("in a class, {} stands for itself, but other programs take it for {}; "
                    "if it is meant as it is, put a backslash before each character",
                    text, other_meaning));
  }

  Scanner& scanner_;
  PatternFlags flags_;
  SymbolSet set_;
  bool is_quoted_ = false;
};

// One level of parentheses: `left`, an operator, and then an intersection that may still go on.
struct ClassExpression {
  void take_operand(icu::UnicodeSet operand) {
    if (std::exchange(negates, false)) operand.complement();
    term.retainAll(operand);
  }

  [[nodiscard]] icu::UnicodeSet value() const {
    icu::UnicodeSet result = left;
    if (sign == '-') return result.removeAll(term);
    return sign == '^' ? result.complementAll(term) : result.addAll(term);
  }

  icu::UnicodeSet left{};
  char32_t sign = '|';
  icu::UnicodeSet term{0, 0xFF};
  bool negates = false;
};

SymbolSet read_operand(Scanner& scanner, PatternFlags flags) {
  SymbolSet set;
  if (read_posix_class(scanner, set, flags) || read_class_escape(scanner, set, flags)) return set;
  if (scanner.take("[")) return read_class(scanner, flags);
  if (!scanner.sees("\\"))
    scanner.fail(scanner.position(), "expected a class in brackets, or an escape");
  return literal_atom(read_character(scanner, flags), flags);
}

}  // namespace

SymbolSet read_class(Scanner& scanner, PatternFlags flags) {
  return ClassReader(scanner, flags).read_in_brackets();
}

SymbolSet read_class_expression(Scanner& scanner, PatternFlags flags) {
  flags.ignores_blanks_in_classes = true;
  SymbolSet set;
  std::vector<ClassExpression> levels(1);
  for (bool wants_operand = true;;) {
    scanner.take_all_of(kBlanks);
    if (wants_operand && scanner.take("!")) {
      levels.back().negates = !levels.back().negates;
    } else if (wants_operand && levels.size() <= kDeepestPattern && scanner.take("(")) {
      levels.emplace_back();
    } else if (std::exchange(wants_operand, false)) {
      SymbolSet operand = read_operand(scanner, flags);
      set.named.addAll(operand.named);
      levels.back().take_operand(operand.within.addAll(operand.named));
    } else if (levels.size() > 1 && scanner.take(")")) {
      const icu::UnicodeSet inner = levels.back().value();
      levels.pop_back();
      levels.back().take_operand(inner);
    } else if (scanner.sees_one_of("&|+-^")) {
      if (const char32_t sign = scanner.next(); sign != '&')
        levels.back() = {levels.back().value(), sign};
      wants_operand = true;
    } else if (levels.size() == 1 && scanner.take("])")) {
      set.within = levels.back().value();
      set.named.retainAll(set.within);
      return set;
    } else {
      scanner.fail(scanner.position(), "expected one of & | + - ^, or the closing ])");
    }
  }
}

icu::UnicodeSet read_alphabet(std::string_view text) {
  if (text.size() > 2 && text.starts_with('[') && text.ends_with(']') && !text.starts_with("[:")) {
    text = text.substr(1, text.size() - 2);
  }
  Scanner scanner(text, "--alphabet");
  const SymbolSet set = ClassReader(scanner, {}).read_to_the_end();
  if (set.any_long_name) scanner.fail(0, "an alphabet cannot hold a negated class");
  return set.named;
}

}  // namespace powerset::detail
