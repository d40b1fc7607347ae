// Regular expressions over an alphabet's symbols, simplified as they are built.
//
// Equal terms have equal numbers, so idempotence is a comparison, and a term that is exponentially
// long when printed may still be small here.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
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

  // Every term is some number of copies of a base, if only one of itself.
  struct Repeat {
    static constexpr std::uint64_t kEndless = UINT64_MAX;

    // The other has the same base, and follows it.
    void add(const Repeat& other) {
      least += std::min(other.least, kEndless - least);
      most += std::min(other.most, kEndless - most);
    }

    bool operator==(const Repeat&) const = default;

    Term base;
    std::uint64_t least = 1;
    std::uint64_t most = 1;
  };

  Terms();

  Term symbols(std::vector<Symbol> set);
  Term concat(Term left, Term right);
  Term unite(const std::vector<Term>& alternatives);
  Term star(Term term);

  const Node& operator[](Term term) const { return *facts_[term].node; }
  // The atoms in the printed term: a lower bound on its length. It saturates.
  [[nodiscard]] double length(Term term) const { return facts_[term].length; }
  [[nodiscard]] Repeat as_repeat(Term term) const { return facts_[term].repeat; }
  [[nodiscard]] std::size_t size() const { return facts_.size(); }

 private:
  struct Facts {
    const Node* node;
    double length;
    bool nullable;
    Repeat repeat;
  };

  Term make(NodeKind kind, std::vector<std::uint32_t> parts);
  [[nodiscard]] std::optional<Repeat> repeat_in(const Node& node) const;
  [[nodiscard]] bool is(Term term, NodeKind kind) const { return (*this)[term].kind == kind; }
  [[nodiscard]] Term repeated_part(Term term) const;
  Term merge_repeats(Term left, Term right);
  Term optional(Term term);

  std::map<Node, Term> numbers_;
  Vector<Facts> facts_;
};

}  // namespace powerset::detail
