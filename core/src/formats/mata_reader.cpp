// Mata's format, and VATA's .vtf that it grew from: one @NFA section of keys and transitions.
#include <fmt/format.h>

#include <array>

#include "formats/alphabet_keys.hpp"
#include "formats/domain_text.hpp"
#include "formats/format.hpp"
#include "formats/mata_bits.hpp"
#include "formats/mata_state_sets.hpp"
#include "formats/plain_lines.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

std::string why_unsupported(std::string_view section) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kKinds = {{
      {"AFA", "alternating automata"},
      {"FT", "transducers"},
      {"FST", "transducers"},
      {"TA", "tree automata"},
      {"PDA", "pushdown automata"},
      {"TM", "Turing machines"},
      {"WFA", "weighted automata"},
      {"BA", "omega-automata"},
      {"intervals", "interval labels"},
  }};
  for (const auto& [mark, kind] : kKinds) {
    if (section.find(mark) != std::string_view::npos)
      return fmt::format("{} are not supported", kind);
  }
  return "it is not supported";
}

// A label with a blank or a # could hide the target, unless that is all there is between its
// quotes.
const char* parse_plain_mata(const char* place, const StateNames::Numbering& numbering,
                             PlainLine& line) {
  if (!numbering.read(place, line.source) || !step_over(place, ' ')) return nullptr;
  const char* const label = place;
  if (place[0] == '"' && (place[1] == ' ' || place[1] == '#') && place[2] == '"') place += 3;
  while (static_cast<unsigned char>(*place) > ' ' && *place != '#') ++place;
  line.label = {label, place};
  return place != label && step_over(place, ' ') && numbering.read(place, line.target) &&
                 *place == '\n'
             ? place
             : nullptr;
}

class MataReader {
 public:
  MataReader(const Text& text, const ReadOptions& options)
      : text_(text),
        options_(options),
        tokenizer_(text),
        names_(text.content.size()),
        initial_(text),
        finals_(text),
        keys_(text) {}

  Nfa read() && {
    read_header(tokenizer_.next());
    PlainLines plain(text_, parse_plain_mata, names_, draft_);
    while (true) {
      plain.take(tokenizer_.lines(), true, nullptr);
      const Tokens tokens = tokenizer_.next();
      if (tokens.empty()) break;
      if (tokens[0].starts_with('%')) {
        read_key(tokens[0].text, tokens.subspan(1));
      } else if (tokens[0].starts_with('@')) {
        fail("a section must start its own line");
      } else {
        read_transition(tokens);
      }
    }
    plain.finish();
    if (!bits_) {
      settle_epsilon();
      settle_alphabet();
      keys_.apply_to(draft_, options_);
    }
    settle_states();
    const Nfa nfa = bits_ ? bits_->finish(std::move(draft_)) : std::move(draft_).build();
    return domain_ ? nfa.with_domain(domain_in(*domain_, nfa)) : nfa;
  }

 private:
  using Tokens = std::span<const MataToken>;

  [[nodiscard]] std::size_t line() const { return tokenizer_.lines().number(); }
  [[noreturn]] void fail(std::string_view cause) const { text_.fail(line(), cause); }

  void read_header(Tokens tokens) {
    if (tokens.empty() || !tokens[0].starts_with('@'))
      fail("expected a section such as @NFA-explicit");
    const std::string type = ascii_lower(tokens[0].text);
    if (type == "@nfa-bits" || type == "@dfa-bits") {
      bits_.emplace(text_);
    } else if (type != "@nfa" && type != "@nfa-explicit" && type != "@dfa" &&
               type != "@dfa-explicit") {
      fail(fmt::format("section {}: {}. The supported ones are @NFA, @NFA-explicit and @NFA-bits",
                       excerpt(tokens[0].text), why_unsupported(tokens[0].text)));
    }
    if (tokens.size() > 1)
      fail(fmt::format("unexpected {} after the section's type", excerpt(tokens[1].text)));
  }

  void read_key(std::string_view spelling, Tokens values) {
    const std::string key = ascii_lower(spelling.substr(1));
    if (!bits_ && keys_.take(key, values, line())) return;
    if (key == "initial" || key == "final") {
      (key == "final" ? finals_ : initial_).add_line(values, line());
    } else if (key == "states" || key == "states-enum") {
      for (const MataToken& value : values) names_.number(value.text);
    } else if (key == "alphabet" || key == "alphabet-enum") {
      declared_.insert(declared_.end(), values.begin(), values.end());
      alphabet_is_closed_ = alphabet_is_closed_ || key == "alphabet-enum";
    } else if (key == "variables" && bits_) {
      bits_->declare(values, line());
    } else if (key == "orders" && bits_) {
      bits_->declare_orders(values, line());
    } else if (key == "domain") {
      if (values.size() != 1) fail("%Domain takes one text");
      domain_ = {text_.locate(line(), "%Domain"), std::string(values[0].text)};
    } else if (key == "outputs") {
      read_outputs(values);
    } else if (key == "report") {
      for (const MataToken& value : values) {
        if (!value.is("anywhere") && !value.is("first"))
          fail(fmt::format("%Report takes anywhere and first, and not {}", excerpt(value.text)));
        (value.is("first") ? draft_.reporting.keeps_first : draft_.reporting.is_anywhere) = true;
      }
    } else if (key == "epsilon") {
      if (bits_) fail("%Epsilon is not supported in @NFA-bits");
      for (const MataToken& value : values)
        draft_.epsilon_symbols.push_back(draft_.symbols.number(value.text));
    } else if (key.starts_with("tracks") || key.starts_with("levels")) {
      fail(fmt::format("{} belongs to a transducer; transducers are not supported",
                       excerpt(spelling)));
    } else if (key == "root") {
      fail("%Root belongs to a tree automaton; tree automata are not supported");
    } else if (key.starts_with("init") || key.starts_with("fin") || key.starts_with("eps") ||
               key == "alias" || key.starts_with("outp") || key.starts_with("report")) {
      fail(
          fmt::format("unknown key {}; the keys are %Initial, %Final, %Epsilon, %Alphabet, "
                      "%States, %Outputs, %Report and %Name",
                      excerpt(spelling)));
    } else if (key != "name" && !key.starts_with("alphabet-") && !key.starts_with("states-")) {
      warn(options_.on_warning,
           text_.locate(line(), fmt::format("ignoring the unknown key {}", excerpt(spelling))));
    }
  }

  void read_outputs(Tokens values) {
    if (values.size() < 2) fail("expected a state and its integers after %Outputs");
    const State state = names_.number(values[0].text);
    for (const MataToken& token : values.subspan(1)) {
      const auto value = parse_number<OutputValue>(token.text);
      if (!value) fail(fmt::format("the output {} is no integer of 32 bits", excerpt(token.text)));
      if (!counts_anywhere(*value) && unsearchable_line_ == 0) unsearchable_line_ = line();
      draft_.outputs.emplace_back(state, *value);
    }
  }

  // Mata also joins the label and the target with &, as in `q0 a & q1`, `q0 a&q1` or `q0 (a & q1)`.
  Tokens without_conjunction(Tokens tokens) {
    const bool has_and =
        tokens.size() > 1 &&
        (tokens.size() != 3 || tokens[2].starts_with('&') ||
         (!tokens[1].quoted && tokens[1].text.size() > 1 && tokens[1].text.ends_with('&')));
    if (!has_and) return tokens;
    parts_.assign(1, tokens[0]);
    for (const MataToken& token : tokens.subspan(1)) split_at_operators(token, parts_);
    if (!bits_)
      std::erase_if(parts_, [](const MataToken& part) { return part.is("(") || part.is(")"); });
    if (parts_.size() < 4 || !parts_[parts_.size() - 2].is("&")) return tokens;
    parts_.erase(parts_.end() - 2);
    return parts_;
  }

  void read_transition(Tokens tokens) {
    tokens = without_conjunction(tokens);
    const bool spaced_epsilon = tokens.size() == 4 && tokens[1].is("(") && tokens[2].is(")");
    if (tokens.size() < 3 || (!bits_ && tokens.size() > 3 && !spaced_epsilon)) {
      fail(
          fmt::format("expected 'source symbol target', but the line has {} field{}. Quote a name "
                      "that has a space or a #; weights and outputs on edges are not supported",
                      tokens.size(), tokens.size() == 1 ? "" : "s"));
    }
    const State source = names_.number(tokens.front().text);
    const State target = names_.number(tokens.back().text);
    if (bits_) {
      if (!tokens.back().quoted &&
          tokens.back().text.find_first_of("&|!()") != std::string_view::npos) {
        fail("expected 'source formula target', but the line ends inside the formula");
      }
      draft_.transitions.push_back(
          {source, bits_->add(tokens.subspan(1, tokens.size() - 2), line()), target});
      return;
    }
    Symbol symbol = kEpsilon;
    if (!spaced_epsilon && !tokens[1].is("()")) {
      symbol = draft_.symbols.number(tokens[1].text);
      if (symbol >= first_use_.size()) first_use_.resize(symbol + 1, line());
    }
    draft_.transitions.push_back({source, symbol, target});
  }

  // A label that the file's alphabet lists is a symbol.
  void settle_epsilon() {
    const std::string_view label = options_.epsilon.empty() ? kMataEpsilon : options_.epsilon;
    const bool is_epsilon =
        options_.epsilon.empty()
            ? std::ranges::find(declared_, label, &MataToken::text) == declared_.end()
            : is_chosen_epsilon(label, options_);
    if (is_epsilon && draft_.symbols.contains(label))
      draft_.epsilon_symbols.push_back(draft_.symbols.number(label));
  }

  void settle_alphabet() {
    if (declared_.empty()) return;
    std::vector<bool> declared(first_use_.size());
    const auto declare = [&](Symbol symbol) {
      if (symbol < declared.size()) declared[symbol] = true;
    };
    std::ranges::for_each(draft_.epsilon_symbols, declare);
    for (const MataToken& entry : declared_) {
      // An arity suffix as in a:1, unless an edge uses the name whole.
      std::string_view name = entry.text;
      const std::size_t colon = name.rfind(':');
      if (!entry.quoted && colon != std::string_view::npos && colon > 0 &&
          is_digits(name.substr(colon + 1)) && !draft_.symbols.contains(name)) {
        name = name.substr(0, colon);
      }
      if (!entry.is("()")) declare(draft_.symbols.number(name));
    }
    const auto missing = static_cast<std::size_t>(
        std::find(declared.begin(), declared.end(), false) - declared.begin());
    if (missing == declared.size()) return;
    const std::string cause = fmt::format("symbol {} is not in the declared alphabet",
                                          excerpt(draft_.symbols.names()[missing]));
    if (alphabet_is_closed_) text_.fail(first_use_[missing], cause);
    warn(options_.on_warning, text_.locate(first_use_[missing], cause + "; adding it"));
  }

  void settle_states() {
    if (draft_.reporting.is_anywhere && unsearchable_line_ != 0)
      text_.fail(unsearchable_line_, "with %Report anywhere, an output cannot be 0 or -2147483648");
    if (!initial_.was_given() || (!finals_.was_given() && draft_.outputs.empty())) {
      warn(options_.on_warning,
           text_.locate(0, fmt::format("there is no {} line, so the language is empty",
                                       initial_.was_given() ? "%Final" : "%Initial")));
    }
    initial_.name_states(names_);
    finals_.name_states(names_);
    draft_.initial = initial_.states(names_);
    draft_.finals = finals_.states(names_);
    names_.finish(draft_);
  }

  const Text& text_;
  const ReadOptions& options_;
  MataTokenizer tokenizer_;
  NfaDraft draft_;
  StateNames names_;
  MataStateSet initial_;
  MataStateSet finals_;
  AlphabetKeys keys_;
  std::optional<BitEdges> bits_;
  std::optional<Text> domain_;
  std::vector<MataToken> declared_;
  std::vector<MataToken> parts_;  // of one transition
  bool alphabet_is_closed_ = false;
  std::size_t unsearchable_line_ = 0;   // the first with an output that a search cannot have
  std::vector<std::size_t> first_use_;  // each symbol's line
};

}  // namespace

Nfa read_mata(const Text& text, const ReadOptions& options) {
  return MataReader(text, options).read();
}

Parts split_mata(std::string_view content) {
  Parts parts;
  std::size_t begin = 0;
  bool has_section = false;
  for (std::size_t mark = 0; (mark = content.find('@', mark)) != std::string_view::npos;) {
    const std::string_view line = line_around(content, mark);
    const std::size_t line_begin = line.data() - content.data();
    mark = line_begin + line.size();
    const std::string_view before = line_begin == 0 ? "" : line_around(content, line_begin - 1);
    const bool is_continued =
        trimmed(before).ends_with('\\') && mata_comment_begin(before) == std::string_view::npos;
    if (!trimmed(line).starts_with('@') || is_continued || !std::exchange(has_section, true))
      continue;
    parts.push_back(content.substr(begin, line_begin - begin));
    begin = line_begin;
  }
  parts.push_back(content.substr(begin));
  return parts;
}

std::size_t mata_comment_end(std::string_view content, std::size_t offset) {
  const std::string_view line = line_around(content, offset);
  const std::size_t line_begin = line.data() - content.data();
  return mata_comment_begin(line) < offset - line_begin ? line_begin + line.size()
                                                        : std::string_view::npos;
}

}  // namespace powerset::detail
