#include "formats/mata_bits.hpp"

#include <fmt/format.h>

#include "automata/nfa_data.hpp"
#include "powerset/errors.hpp"
#include "powerset/formats.hpp"
#include "symbolic/listing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

using enum symbolic::FormulaOperator;

constexpr int kOpen = kOr - 1;  // a parenthesis, among the pending operators
constexpr std::size_t kDeepestFormula = 10'000;

}  // namespace

void BitEdges::declare(std::span<const MataToken> variables, std::size_t line) {
  if (!formulas_.empty()) text_.fail(line, "%Variables must come before the transitions");
  for (const MataToken& token : variables) {
    if (variable(token, line) != declared_++)
      text_.fail(line, fmt::format("two variables are named {}", excerpt(token.text)));
  }
}

void BitEdges::declare_orders(std::span<const MataToken> orders, std::size_t line) {
  for (const MataToken& token : orders) {
    const int order = orders_.emplace_back(parse_number<int>(token.text).value_or(-1));
    if (order < 0 || order > 2 || orders_.size() > declared_)
      text_.fail(line, "%Orders takes 0, 1 or 2 for each variable in the %Variables before it");
  }
}

Symbol BitEdges::add(std::span<const MataToken> formula, std::size_t line) {
  std::vector<MataToken> parts;
  for (const MataToken token : formula) split_at_operators(token, parts);
  const auto [known, is_new] = formulas_.try_emplace(parse(parts, line), formulas_.size());
  if (is_new) first_lines_.push_back(line);
  return known->second;
}

std::uint32_t BitEdges::variable(const MataToken& token, std::size_t line) {
  const std::uint32_t number = variables_.number(token.text);
  if (number >= symbolic::kMostVariables)
    text_.fail(
        line, fmt::format("the formulas pass the limit of {} variables", symbolic::kMostVariables));
  return number;
}

int BitEdges::operand(const MataToken& token, std::size_t line) {
  if (token.is("\\true") || token.is("true")) return kTrue;
  if (token.is("\\false") || token.is("false")) return kFalse;
  if (!token.quoted && token.text.find('@') != std::string_view::npos) {
    text_.fail(line,
               "a variable on a track belongs to a transducer; transducers are not supported");
  }
  if (!token.quoted && token.text.find_first_of("&|)\\^~=<>") != std::string_view::npos) {
    text_.fail(line, fmt::format("expected a variable, but found {}", excerpt(token.text)));
  }
  const std::uint32_t number = variable(token, line);
  if (declared_ != 0 && number >= declared_)
    text_.fail(line, fmt::format("the variable {} is not in {}", excerpt(token.text), list_));
  return static_cast<int>(number);
}

// The shunting-yard algorithm. An operator with a higher number binds tighter.
symbolic::Formula BitEdges::parse(std::span<const MataToken> parts, std::size_t line) {
  Formula postfix;
  std::vector<int> pending;
  const auto unwind = [&](int weakest) {
    for (; !pending.empty() && pending.back() >= weakest; pending.pop_back())
      postfix.push_back(pending.back());
  };
  bool after_operand = false;
  for (const MataToken& part : parts) {
    if (!after_operand && (part.is("!") || part.is("("))) {
      pending.push_back(part.is("!") ? int{kNot} : kOpen);
      if (pending.size() > kDeepestFormula) {
        text_.fail(line,
                   fmt::format("the formula passes the nesting limit of {}", kDeepestFormula));
      }
    } else if (!after_operand) {
      postfix.push_back(operand(part, line));
      after_operand = true;
    } else if (part.is("&") || part.is("|")) {
      unwind(part.is("&") ? kAnd : kOr);
      pending.push_back(part.is("&") ? kAnd : kOr);
      after_operand = false;
    } else if (part.is(")")) {
      unwind(kOr);
      if (pending.empty()) text_.fail(line, "the formula has a ) without a (");
      pending.pop_back();
    } else {
      text_.fail(line, fmt::format("expected & or | before {}", excerpt(part.text)));
    }
  }
  unwind(kOr);
  if (!after_operand) text_.fail(line, "the formula ends where a variable is expected");
  if (!pending.empty()) text_.fail(line, "the formula has a ( without a )");
  return postfix;
}

Nfa BitEdges::over_guards(const std::function<Nfa(const Alphabet&)>& make_graph) const {
  const Alphabet sorted(variables_.names());
  symbolic::Variables variables;
  for (const std::string& name : declared_ != 0 ? variables_.names() : sorted.names())
    variables.push_back({name});
  for (std::size_t place = 0; place < orders_.size(); ++place)
    variables[place].order = orders_[place];
  std::vector<int> place_of;
  for (const std::string& name : variables_.names())
    place_of.push_back(static_cast<int>(declared_ != 0 ? place_of.size()
                                                       : symbol_named(sorted, name).value_or(0)));
  std::vector<Formula> formulas(formulas_.size());
  for (const auto& [formula, number] : formulas_) {
    for (int& item : formulas[number] = formula) item = item >= 0 ? place_of[item] : item;
  }
  std::size_t failed = 0;
  try {
    return symbolic::in_better_form(
        make_graph(alphabet_of_guards(guards_of(formulas, variables, declared_ != 0, failed))));
  } catch (const symbolic::TooManyMinterms& error) {
    text_.fail(failed < formulas.size() ? first_lines_[failed] : 0, error.what());
  }
}

Nfa BitEdges::finish(NfaDraft draft) const {
  return over_guards([&](const Alphabet& guards) {
    draft.alphabet = guards.data();
    for (const std::string& name : draft.alphabet.names) draft.symbols.number(name);
    return std::move(draft).build();
  });
}

Nfa BitEdges::finish(const Nfa& nfa, const SymbolParts& numbers) const {
  return over_guards([&](const Alphabet& guards) { return on_parts(nfa, guards, numbers); });
}

}  // namespace powerset::detail

powerset::Nfa powerset::with_formulas(const Nfa& nfa, const std::vector<std::string>& variables) {
  const detail::Governor governor;
  detail::Text text{"variables", {}};
  detail::BitEdges edges(text, "the list of variables");
  std::vector<detail::MataToken> tokens;
  for (const std::string& name : variables) {
    if (name.empty()) text.fail(0, "a variable needs a name");
    tokens.push_back({name, true});
  }
  edges.declare(tokens, 0);
  SymbolParts numbers;
  for (const std::string& formula : nfa.alphabet().names()) {
    text = {"the formula " + detail::excerpt(formula), formula};
    std::ranges::replace(text.content, '\n', ' ');
    if (detail::mata_comment_begin(text.content) != std::string::npos)
      text.fail(0, "a name with a # must stand in quotes");
    numbers.push_back({edges.add(detail::MataTokenizer(text).next(), 0)});
  }
  text.name = "the formulas";
  return edges.finish(nfa, numbers);
}
