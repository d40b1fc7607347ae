// Regular expressions over an alphabet's symbols, simplified as they are built.
//
// Equal terms have equal numbers, so idempotence is a comparison, and a term that is exponentially
// long when printed may still be small here.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "powerset/automata.hpp"
#include "regex/syntax_tree.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

using Term = std::uint32_t;

class Terms {
 public:
  static constexpr Term kNothing = 0;
  static constexpr Term kEmptyWord = 1;

  struct Node {
    NodeKind kind;
    std::vector<std::uint32_t> parts;  // terms; for kSymbols, sorted symbols
    friend auto operator<=>(const Node&, const Node&) = default;
  };

  Terms();

  Term symbols(std::vector<Symbol> set);
  Term concat(Term left, Term right);
  Term unite(const std::vector<Term>& alternatives);
  Term star(Term term);

  const Node& operator[](Term term) const { return *facts_[term].node; }
  // The atoms in the printed term: a lower bound on its length. It saturates.
  [[nodiscard]] double length(Term term) const { return facts_[term].length; }
  [[nodiscard]] std::size_t size() const { return facts_.size(); }

 private:
  struct Facts {
    const Node* node;
    double length;
    bool nullable;
  };

  Term make(NodeKind kind, std::vector<std::uint32_t> parts);
  [[nodiscard]] bool is(Term term, NodeKind kind) const { return (*this)[term].kind == kind; }
  [[nodiscard]] Term repeated_part(Term term) const;
  Term merge_repeats(Term left, Term right);
  Term optional(Term term);

  std::map<Node, Term> numbers_;
  Vector<Facts> facts_;
};

}  // namespace powerset::detail
