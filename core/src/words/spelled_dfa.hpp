// A minimal DFA whose symbols are taken apart into single letters.
#pragma once

#include "automata/graph.hpp"

namespace powerset::detail {

class SpelledDfa {
 public:
  // Consecutive letters that have the same successors.
  struct Run {
    Symbol symbol;
    std::uint32_t first;  // the character or the assignment, if the symbol stands for several
    std::uint32_t size;
  };
  struct Letter {
    std::uint32_t run;
    std::uint32_t offset;
  };

  SpelledDfa(const Nfa& nfa, const Options& options);

  [[nodiscard]] const Dfa& dfa() const { return dfa_; }
  [[nodiscard]] std::span<const Run> runs() const { return runs_; }
  // The states that lead to this one. In place of a symbol, each has the number of its letters.
  [[nodiscard]] std::span<const Edge> sources_of(State state) const { return backward_.row(state); }
  [[nodiscard]] std::string text_of(std::span<const Letter> word) const;

 private:
  void add_assignments();
  void link_backward();

  Dfa dfa_;
  Vector<Run> runs_;
  Graph backward_{kEpsilon};
};

}  // namespace powerset::detail
