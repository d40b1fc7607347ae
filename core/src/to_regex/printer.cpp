#include "to_regex/printer.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>

#include "powerset/errors.hpp"
#include "regex/escapes.hpp"
#include "symbols/alphabet.hpp"
#include "symbols/ranges.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::string print_character(char32_t character, bool is_byte) {
  constexpr std::string_view kSpecial = R"(\.+*?()|[]{}^$-&~)";
  if (character > ' ' && character < 0x7f) {
    const auto ascii = static_cast<char>(character);
    return kSpecial.find(ascii) == std::string_view::npos ? std::string{ascii}
                                                          : std::string{'\\', ascii};
  }
  const auto code = static_cast<UChar32>(character);
  if (!is_byte && u_isalpha(code) != 0) return to_utf8(character);
  return fmt::format(fmt::runtime(character < 256 ? "\\x{:02x}" : "\\x{{{:x}}}"), code);
}

// The ranges are in order. It joins those that touch.
std::string print_ranges(const std::vector<Range>& ranges, bool are_bytes = false) {
  std::string text;
  for (auto range = ranges.begin(); range != ranges.end(); ++range) {
    const char32_t first = range->first;
    while (range + 1 != ranges.end() && range[1].first == character_after(range->last)) ++range;
    text += print_character(first, are_bytes);
    if (range->last > first)
      text.append(range->last > first + 1 ? "-" : "")
          .append(print_character(range->last, are_bytes));
  }
  return text;
}

std::string print_class(const std::vector<Range>& ranges, bool are_bytes = false) {
  const bool is_one = ranges.size() == 1 && ranges[0].size() == 1;
  return is_one ? print_ranges(ranges, are_bytes)
                : fmt::format("[{}]", print_ranges(ranges, are_bytes));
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
      const Item item = stack_.back();
      stack_.pop_back();
      if (item.punctuation == 0) {
        print_node(item);
      } else {
        text_ += item.punctuation;
        depth_ -= item.punctuation == ')' ? 1 : 0;
      }
      if (text_.size() > max_length) fail_for_length(max_length);
    }
    return std::move(text_);
  }

 private:
  // How tightly a term holds together, or must in its place.
  enum Binding : std::uint8_t { kLoose, kSequence, kRepeat, kAtom };
  struct Item {
    Term term;
    Binding place;
    char punctuation = 0;
  };

  void then(char punctuation) { stack_.push_back({0, kLoose, punctuation}); }

  void group_if(bool needed) {
    if (!needed) return;
    if (++depth_ > kDeepestPattern) {
      throw LimitError(
          fmt::format("the pattern would be nested deeper than the limit of {}", kDeepestPattern));
    }
    text_ += '(';
    then(')');
  }

  void print_node(Item item) {
    const auto& [kind, parts] = terms_[item.term];
    if (kind == NodeKind::kNothing || kind == NodeKind::kEmptyWord) {
      text_ += kind == NodeKind::kNothing ? "[^\\s\\S]" : "()";
    } else if (kind == NodeKind::kSymbols) {
      print_symbols(parts, item.place);
    } else if (kind == NodeKind::kConcat || kind == NodeKind::kUnion) {
      const Binding binding = kind == NodeKind::kConcat ? kSequence : kLoose;
      group_if(item.place > binding);
      for (std::size_t index = parts.size(); index-- > 0;) {
        stack_.push_back({parts[index], binding});
        if (kind == NodeKind::kUnion && index > 0) then('|');
      }
    } else {
      group_if(item.place > kRepeat);
      if (kind == NodeKind::kOptional) then('?');
      if (kind != NodeKind::kOptional) then(kind == NodeKind::kStar ? '*' : '+');
      stack_.push_back({parts[0], kAtom});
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
