#include "formats/mata_bits.hpp"

#include <fmt/format.h>

#include "powerset/errors.hpp"
#include "symbolic/form.hpp"
#include "symbolic/listing.hpp"
#include "text/unicode.hpp"

namespace powerset::detail {
namespace {

constexpr int kOpen = kOr - 1;  // a parenthesis, among the pending operators
constexpr std::size_t kDeepestFormula = 10'000;

// Here and below, the symbol of a draft's edge is its formula's index.
void put_on_minterms(NfaDraft& draft, const Minterms& found, std::size_t formulas) {
  std::vector<std::vector<Symbol>> within(formulas);
  NameIndex symbols;
  for (const Minterm& minterm : found.minterms) {
    const Symbol symbol = symbols.number(minterm.name);
    for (const std::uint32_t formula : minterm.holders) within[formula].push_back(symbol);
  }
  std::uint64_t count = 0;
  for (const auto& edge : draft.transitions) count += within[edge.symbol].size();
  if (count > kMostMintermEdges) throw TooManyMinterms(too_many_minterm_edges());
  Buffer<NfaDraft::Transition> edges;
  edges.reserve(count);
  for (const auto [source, formula, target] : draft.transitions) {
    for (const Symbol symbol : within[formula]) edges.push_back({source, symbol, target});
  }
  draft.transitions = std::move(edges);
  draft.symbols = std::move(symbols);
  draft.minterms = found.sets;
}

// What the listing is made from, if it is asked for.
struct GuardedDraft {
  [[nodiscard]] Nfa listed() const {
    NfaDraft own;
    own.states = draft.states;
    own.initial = draft.initial;
    own.finals = draft.finals;
    own.outputs = draft.outputs;
    own.reporting = draft.reporting;
    own.state_names = draft.state_names;
    add_listed_edges(own, variables, guarded, guards, kMostMinterms);
    return std::move(own).build();
  }

  [[nodiscard]] symbolic::Diagram diagram() const {
    symbolic::Diagram result{variables, {}, {}, Buffer<std::uint8_t>(draft.states), draft.initial};
    sort_unique(result.initial);
    for (const State state : draft.finals) result.finals[state] = 1;
    set_rows(result, guarded);
    return result;
  }

  NfaDraft draft;
  symbolic::Variables variables;
  symbolic::Guarded guarded;
  std::vector<symbolic::Ref> guards;
};

std::shared_ptr<const GuardedDraft> put_on_guards(
    NfaDraft draft, const Formulas& formulas,
    const std::function<void(std::size_t, const std::string&)>& refuse) {
  const auto result = std::make_shared<GuardedDraft>();
  symbolic::NodeMaker maker;
  result->guards = diagrams_of(
      formulas, {symbolic::kNowhere, symbolic::kHolds},
      [&](MintermSets::Node node) { return maker.make(node.variable, node.low, node.high); },
      refuse);
  result->guarded.guards = std::move(maker).finish();
  for (const auto [source, formula, target] : std::exchange(draft.transitions, {}))
    result->guarded.edges.push_back({source, target, result->guards[formula]});
  sort_unique(result->guarded.edges);
  result->variables = symbolic::variables_named(formulas.variables);
  result->draft = std::move(draft);
  return result;
}

}  // namespace

void BitEdges::declare(std::span<const MataToken> variables, std::size_t line) {
  if (!formulas_.empty()) text_.fail(line, "%Variables must come before the transitions");
  for (const MataToken& token : variables) {
    if (variable(token, line) != declared_++)
      text_.fail(line, fmt::format("two variables are named {}", excerpt(token.text)));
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
  if (number >= kMostVariables)
    text_.fail(line, fmt::format("the formulas pass the limit of {} variables", kMostVariables));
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
  Formulas formulas{{}, declared_ != 0 ? variables_.names() : sorted.names(), {}};
  for (const std::string& name : variables_.names())
    formulas.place_of.push_back(declared_ != 0 ? formulas.place_of.size()
                                               : sorted.find(name).value_or(0));
  std::vector<Symbol> index_of(formulas_.size());
  std::vector<std::size_t> lines;
  for (const auto& [formula, number] : formulas_) {
    index_of[number] = static_cast<Symbol>(formulas.all.size());
    formulas.all.push_back(&formula);
    lines.push_back(first_lines_[number]);
  }
  for (auto& edge : draft.transitions) edge.symbol = index_of[edge.symbol];

  const auto lists_few = [&] {
    try {
      put_on_minterms(draft, find_few_minterms(formulas), formulas.all.size());
      return true;
    } catch (const TooManyMinterms&) {
      return false;
    }
  };
  if (declared_ == 0 && lists_few()) return std::move(draft).build();
  const auto guarded = put_on_guards(
      std::move(draft), formulas,
      [&](std::size_t formula, const std::string& cause) { text_.fail(lines[formula], cause); });
  if (guarded->draft.outputs.empty()) {
    const symbolic::Recipe recipe{[guarded] { return guarded->listed(); }, {}, true};
    return nfa_of(guarded->diagram(), declared_ == 0 ? std::optional(recipe) : std::nullopt);
  }
  try {
    return guarded->listed();
  } catch (const TooManyMinterms& error) {
    text_.fail(0, "an automaton with outputs needs its symbols as a list, but " + error.cause);
  }
}

}  // namespace powerset::detail
