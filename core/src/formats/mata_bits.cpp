#include "formats/mata_bits.hpp"

#include <fmt/format.h>

#include "powerset/errors.hpp"
#include "symbolic/listing.hpp"
#include "symbolic/node_maker.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr int kOpen = kOr - 1;  // a parenthesis, among the pending operators
constexpr std::size_t kDeepestFormula = 10'000;

// A run of one operator is applied at once, which leaves fewer nodes behind.
symbolic::Ref guard_of(const Formula& formula, std::span<const std::uint32_t> place_of,
                       symbolic::NodeMaker& maker) {
  using symbolic::kHolds;
  using symbolic::kNowhere;
  struct Run {
    int joined_by;
    std::vector<symbolic::Ref> guards;
  };
  const auto value_of = [&](Run& run) {
    return run.joined_by == kOr ? maker.any_of(run.guards) : maker.all_of(run.guards);
  };
  std::vector<Run> stack;
  maker.begin_formula();
  for (const int item : formula) {
    if (item >= kFalse) {
      stack.push_back({kAnd,
                       {item >= 0       ? maker.make(place_of[item], kNowhere, kHolds)
                        : item == kTrue ? kHolds
                                        : kNowhere}});
    } else if (item == kNot) {
      stack.back().guards = {maker.negated(value_of(stack.back()))};
    } else {
      for (Run& side : std::span(stack).last(2)) {
        if (side.joined_by != item) side = {item, {value_of(side)}};
      }
      std::ranges::copy(stack.back().guards, std::back_inserter(stack[stack.size() - 2].guards));
      stack.pop_back();
    }
  }
  return value_of(stack.back());
}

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
    text_.fail(line, fmt::format("the variable {} is not in %Variables", excerpt(token.text)));
  return static_cast<int>(number);
}

// The shunting-yard algorithm. An operator with a higher number binds tighter.
Formula BitEdges::parse(std::span<const MataToken> parts, std::size_t line) {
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

Nfa BitEdges::finish(NfaDraft draft) const {
  const Alphabet sorted(variables_.names());
  symbolic::Letters letters;
  for (const std::string& name : declared_ != 0 ? variables_.names() : sorted.names())
    letters.variables.push_back({name});
  for (std::size_t place = 0; place < orders_.size(); ++place)
    letters.variables[place].order = orders_[place];
  std::vector<std::uint32_t> place_of;
  for (const std::string& name : variables_.names())
    place_of.push_back(declared_ != 0 ? place_of.size() : symbol_named(sorted, name).value_or(0));
  symbolic::NodeMaker maker;
  letters.guards.resize(formulas_.size());
  std::size_t line = 0;
  try {
    for (const auto& [formula, number] : formulas_) {
      line = first_lines_[number];
      letters.guards[number] = guard_of(formula, place_of, maker);
    }
    line = 0;
    letters.nodes = reachable_nodes(maker.nodes(), letters.guards);
    draft.alphabet = alphabet_of_guards(std::move(letters)).data();
    for (const std::string& name : draft.alphabet.names) draft.symbols.number(name);
    return symbolic::in_better_form(std::move(draft).build());
  } catch (const symbolic::TooManyMinterms& error) {
    text_.fail(line, error.what());
  }
}

}  // namespace powerset::detail
