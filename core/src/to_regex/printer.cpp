#include "to_regex/printer.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>

#include "powerset/errors.hpp"
#include "regex/escapes.hpp"
#include "symbols/alphabet.hpp"
#include "symbols/ranges.hpp"
#include "text/unicode.hpp"
#include "to_regex/factors.hpp"

namespace powerset::detail {
namespace {

bool shows_as_itself(char32_t character, bool is_in_class) {
  const auto code = static_cast<UChar32>(character);
  // In a class, a mark would seem to belong to its neighbour.
  const auto hidden = U_GC_CO_MASK | (is_in_class ? U_GC_M_MASK : 0);
  return character == ' ' || (u_isgraph(code) != 0 && (U_GET_GC_MASK(code) & hidden) == 0 &&
                              u_hasBinaryProperty(code, UCHAR_DEFAULT_IGNORABLE_CODE_POINT) == 0);
}

// Python's `re` reads all of these too.
std::string print_character(char32_t character, bool is_byte, bool is_in_class = false) {
  const std::u32string_view special = is_in_class ? UR"(\[]-)" : UR"(\.+*?()|[{^$)";
  if (special.find(character) != std::u32string_view::npos)
    return {'\\', static_cast<char>(character)};
  if (const auto place = std::u32string_view(U"\t\n\r").find(character);
      place != std::u32string_view::npos)
    return {'\\', std::string_view("tnr")[place]};
  if ((!is_byte || character < 0x80) && shows_as_itself(character, is_in_class))
    return to_utf8(character);
  const char* form = character < 0x100     ? "\\x{:02x}"
                     : character < 0x10000 ? "\\u{:04x}"
                                           : "\\U{:08x}";
  return fmt::format(fmt::runtime(form), std::uint32_t{character});
}

// The ranges are in order. It joins those that touch. A dash needs no escape if it comes last.
std::string print_ranges(const std::vector<Range>& ranges, bool are_bytes = false) {
  std::string text;
  bool has_dash = false;
  for (const auto [first, last] : joined_ranges(ranges)) {
    if (last > first + 1) {
      text.append(print_character(first, are_bytes, true))
          .append("-")
          .append(print_character(last, are_bytes, true));
      continue;
    }
    for (char32_t character = first; character <= last; ++character) {
      has_dash = has_dash || character == '-';
      if (character != '-') text += print_character(character, are_bytes, true);
    }
  }
  return has_dash ? text + '-' : text;
}

std::string print_class(const std::vector<Range>& ranges, bool are_bytes = false) {
  if (ranges.size() == 1 && ranges[0].size() == 1)
    return print_character(ranges[0].first, are_bytes);
  const std::string inside = print_ranges(ranges, are_bytes);
  return fmt::format("[{}{}]", inside.starts_with('^') ? "\\" : "", inside);
}

// The characters that are in none of the ranges, which are in order.
std::vector<Range> other_characters(const std::vector<Range>& ranges) {
  std::vector<Range> others;
  char32_t next = 0;
  for (const Range range : ranges) {
    if (next < range.first) others.push_back({next, character_before(range.first)});
    next = character_after(range.last);
  }
  if (next <= kLastCharacter) others.push_back({next, kLastCharacter});
  return others;
}

std::string print_long_name(const std::string& name) {
  bool needs_escape = means_character(name);  // one is enough to tell it from that
  return fmt::format("\\N{{{}}}", respelled(name, [&](char32_t character) {
                       const bool escape = std::exchange(needs_escape, false) || character == '}' ||
                                           character == '\\' ||
                                           (character < 256 && is_invisible(character));
                       return escape ? fmt::format("\\x{:02x}", std::uint32_t{character}) : "";
                     }));
}

class TermPrinter {
 public:
  TermPrinter(const Terms& terms, const Alphabet& alphabet)
      : terms_(terms), alphabet_(alphabet), stand_in_(alphabet.symbol_for(kIdentitySymbol)) {}

  std::string print(Term root, std::uint64_t max_length) {
    for (stack_.push_back({root, kLoose}); !stack_.empty();) {
      const Item item = std::move(stack_.back());
      stack_.pop_back();
      if (item.punctuation.empty()) {
        print_node(item.term, item.place);
      } else {
        write(item.punctuation);
      }
      if (text_.size() > max_length) fail_for_length(max_length);
    }
    // A blank at either end would easily get lost.
    if (text_.ends_with(' ')) text_.replace(text_.size() - 1, 1, "\\x20");
    if (text_.starts_with(' ')) text_.replace(0, 1, "\\x20");
    return std::move(text_);
  }

 private:
  using Repeat = Terms::Repeat;
  // How tightly a term holds together, or must in its place.
  enum Binding : std::uint8_t { kLoose, kSequence, kAtom };
  struct Item {
    Term term;
    Binding place;
    std::string punctuation{};
  };

  void then(std::string punctuation) { stack_.push_back({0, kLoose, std::move(punctuation)}); }

  void write(const std::string& punctuation) {
    text_ += punctuation;
    depth_ -= punctuation == ")" ? 1 : 0;
    if (punctuation == "(" && ++depth_ > kDeepestPattern) {
      throw LimitError(
          fmt::format("the pattern would be nested deeper than the limit of {}", kDeepestPattern));
    }
  }

  void group_if(bool needed) {
    if (!needed) return;
    write("(");
    then(")");
  }

  static std::string suffix_of(const Repeat& repeat) {
    const auto [base, least, most] = repeat;
    if (most == Repeat::kEndless)
      return least == 0 ? "*" : least == 1 ? "+" : fmt::format("{{{},}}", least);
    if (most == 1) return "?";
    return least == most ? fmt::format("{{{}}}", least) : fmt::format("{{{},{}}}", least, most);
  }

  // The stack takes everything backwards. Nobody writes ab{2} for abb.
  void push_factor(const Repeat& factor) {
    constexpr std::uint64_t kMostSpelledCopies = 3;
    const auto& [kind, parts] = terms_[factor.base];
    const bool is_character = kind == NodeKind::kSymbols && parts.size() == 1 &&
                              single_code_point(alphabet_.name(parts[0]));
    if (factor.least == factor.most && factor.most <= (is_character ? kMostSpelledCopies : 1)) {
      stack_.insert(stack_.end(), factor.most, {factor.base, kSequence});
      return;
    }
    then(suffix_of(factor));
    stack_.push_back({factor.base, kAtom});
  }

  void push_sequence(std::span<const Repeat> factors) {
    while (!factors.empty()) {
      const auto [period, copies] = period_at_end(factors);
      if (copies > 1) {
        then(suffix_of({0, copies, copies}));
        then(")");
      }
      for (std::size_t back = 1; back <= period; ++back)
        push_factor(factors[factors.size() - back]);
      if (copies > 1) then("(");
      factors = factors.first(factors.size() - period * copies);
    }
  }

  void print_node(Term term, Binding place) {
    const auto& [kind, parts] = terms_[term];
    if (kind == NodeKind::kNothing || kind == NodeKind::kEmptyWord) {
      text_ += kind == NodeKind::kNothing ? "[^\\s\\S]" : "()";
    } else if (kind == NodeKind::kSymbols) {
      print_symbols(parts, place);
    } else if (kind == NodeKind::kUnion && terms_.as_repeat(term).base == term) {
      group_if(place > kLoose);
      for (std::size_t index = parts.size(); index-- > 0;) {
        stack_.push_back({parts[index], kLoose});
        if (index > 0) then("|");
      }
    } else {
      group_if(place > kSequence);
      push_sequence(factors_of(terms_, term));
    }
  }

  // A negated class also covers every long name, so it can stand for the stand-in only
  // where none is left out.
  [[nodiscard]] std::vector<std::string> choices_with_stand_in(
      const std::vector<Symbol>& symbols) const {
    std::vector<Range> left_out;
    std::vector<std::string> long_names;
    bool has_every_long_name = true;
    for (Symbol symbol = 0; symbol < alphabet_.size(); ++symbol) {
      const std::string& name = alphabet_.name(symbol);
      const bool is_in = std::ranges::binary_search(symbols, symbol);
      if (const auto range = characters_named(name)) {
        if (!is_in) left_out.push_back(*range);
      } else if (name != kIdentitySymbol) {
        has_every_long_name = has_every_long_name && is_in;
        if (is_in) long_names.push_back(print_long_name(name));
      }
    }
    // Without the identity symbol, a character that the alphabet lacks is in no word.
    if (!alphabet_.find(kIdentitySymbol)) {
      std::vector<Range> named;
      for (const auto [range, symbol] : character_symbols(alphabet_)) named.push_back(range);
      std::ranges::copy(other_characters(named), std::back_inserter(left_out));
      std::ranges::sort(left_out);
    }
    if (has_every_long_name && left_out == std::vector{Range{'\n', '\n'}}) return {"."};
    if (has_every_long_name)
      return {left_out.empty() ? R"([\s\S])" : fmt::format("[^{}]", print_ranges(left_out))};
    if (const auto others = other_characters(left_out); !others.empty())
      long_names.insert(long_names.begin(), print_class(others));
    return long_names.empty() ? std::vector<std::string>{R"([^\s\S])"} : long_names;
  }

  [[nodiscard]] std::vector<std::string> choices_for(const std::vector<Symbol>& symbols) const {
    std::vector<Range> characters;
    std::vector<std::string> choices;
    for (const Symbol symbol : symbols) {
      const std::string& name = alphabet_.name(symbol);
      if (symbol == stand_in_) return choices_with_stand_in(symbols);
      if (const auto range = characters_named(name)) {
        characters.push_back(*range);
      } else {
        choices.push_back(print_long_name(name));
      }
    }
    if (!characters.empty())
      choices.insert(choices.begin(), print_class(characters, alphabet_.reads() == Reads::kBytes));
    return choices;
  }

  void print_symbols(const std::vector<Symbol>& symbols, Binding place) {
    const std::vector<std::string> choices = choices_for(symbols);
    group_if(choices.size() > 1 && place > kLoose);
    for (const auto& choice : choices)
      text_.append(&choice == choices.data() ? "" : "|").append(choice);
  }

  const Terms& terms_;
  const Alphabet& alphabet_;
  std::optional<Symbol> stand_in_;  // for further names
  std::vector<Item> stack_;
  std::string text_;
  std::size_t depth_ = 0;
};

}  // namespace

void fail_for_length(std::uint64_t max_length) {
  throw LimitError(
      fmt::format("the pattern would be longer than the size limit of {} bytes; minimizing "
                  "the automaton or raising --max-length may help",
                  max_length));
}

std::string print_term(const Terms& terms, Term term, const Alphabet& alphabet,
                       std::uint64_t max_length) {
  if (terms.length(term) > static_cast<double>(max_length)) fail_for_length(max_length);
  return TermPrinter(terms, alphabet).print(term, max_length);
}

}  // namespace powerset::detail
