// The edges of an @NFA-bits section, whose labels are Boolean formulas.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "automata/nfa_draft.hpp"
#include "formats/mata_tokens.hpp"
#include "symbolic/formulas.hpp"

namespace powerset::detail {

class BitEdges {
 public:
  // `list` is what messages call the declared variables.
  explicit BitEdges(const Text& text, std::string_view list = "%Variables")
      : text_(text), list_(list) {}

  // The line %Variables. It gives their order.
  void declare(std::span<const MataToken> variables, std::size_t line);
  // The line %Orders, with MONA's order of each.
  void declare_orders(std::span<const MataToken> orders, std::size_t line);
  // The formula's number, which stands for a symbol in the draft.
  Symbol add(std::span<const MataToken> formula, std::size_t line);
  Nfa finish(NfaDraft draft) const;
  // For a graph whose symbols have these numbers.
  [[nodiscard]] Nfa finish(const Nfa& nfa, const SymbolParts& numbers) const;

 private:
  using Formula = symbolic::Formula;

  Nfa over_guards(const std::function<Nfa(const Alphabet&)>& make_graph) const;
  std::uint32_t variable(const MataToken& token, std::size_t line);
  Formula parse(std::span<const MataToken> parts, std::size_t line);
  int operand(const MataToken& token, std::size_t line);

  const Text& text_;
  std::string_view list_;
  NameIndex variables_;
  std::size_t declared_ = 0;  // the first so many variables
  std::vector<int> orders_;
  std::map<Formula, Symbol> formulas_;
  std::vector<std::size_t> first_lines_;
};

}  // namespace powerset::detail
