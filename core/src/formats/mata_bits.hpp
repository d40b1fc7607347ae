// The edges of an @NFA-bits section, whose labels are Boolean formulas.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "automata/nfa_draft.hpp"
#include "formats/mata_tokens.hpp"

namespace powerset::detail {

// A formula in postfix order: variables by number, and these.
enum FormulaOperator : std::int8_t { kTrue = -1, kFalse = -2, kNot = -3, kAnd = -4, kOr = -5 };
using Formula = std::vector<int>;

class BitEdges {
 public:
  explicit BitEdges(const Text& text) : text_(text) {}

  // The line %Variables. It gives their order.
  void declare(std::span<const MataToken> variables, std::size_t line);
  // The line %Orders, with MONA's order of each.
  void declare_orders(std::span<const MataToken> orders, std::size_t line);
  // The formula's number, which stands for a symbol in the draft.
  Symbol add(std::span<const MataToken> formula, std::size_t line);
  Nfa finish(NfaDraft draft) const;

 private:
  std::uint32_t variable(const MataToken& token, std::size_t line);
  Formula parse(std::span<const MataToken> parts, std::size_t line);
  int operand(const MataToken& token, std::size_t line);

  const Text& text_;
  NameIndex variables_;
  std::size_t declared_ = 0;  // the first so many variables
  std::vector<int> orders_;
  std::map<Formula, Symbol> formulas_;
  std::vector<std::size_t> first_lines_;
};

}  // namespace powerset::detail
