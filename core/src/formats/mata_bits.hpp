// The edges of an @NFA-bits section: Boolean formulas, turned into minterms.
//
// A minterm is a largest set of assignments that no formula in the file tells apart. Each becomes
// one symbol, named after the set, so that the same set has the same name in every file.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "automata/nfa_draft.hpp"
#include "formats/mata_tokens.hpp"

namespace powerset::detail {

class BitEdges {
 public:
  explicit BitEdges(const Text& text) : text_(text) {}

  void add(State source, std::span<const MataToken> formula, State target, std::size_t line);
  // Adds the minterms and their edges to the draft.
  void finish(NfaDraft& draft) const;

  // A formula in postfix order: variables by number, and these.
  enum Operator : std::int8_t {
    kTrue = -1,
    kFalse = -2,
    kNot = -3,
    kAnd = -4,
    kOr = -5,
    kOpen = -6
  };
  using Postfix = std::vector<int>;

 private:
  struct Use {
    std::size_t first_line;
    std::vector<std::pair<State, State>> pairs;
  };

  Postfix parse(std::span<const MataToken> parts, std::size_t line);
  int operand(const MataToken& token, std::size_t line);

  const Text& text_;
  NameIndex variables_;
  std::map<Postfix, Use> formulas_;
};

}  // namespace powerset::detail
