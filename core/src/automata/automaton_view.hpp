// An NFA or a DFA as a text shows it: with its ranges spelled out, one row of edges at a time. So a
// DFA with millions of transitions is never spelled out in memory.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "automata/dfa_rows.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class AutomatonView {
 public:
  explicit AutomatonView(const Nfa& nfa);
  explicit AutomatonView(const Dfa& dfa);

  // The symbols that are shown, and those that the automaton has.
  [[nodiscard]] const Alphabet& alphabet() const { return spelling_.alphabet; }
  [[nodiscard]] const Alphabet& kept_alphabet() const {
    return nfa_ != nullptr ? nfa_->alphabet() : dfa_->alphabet();
  }
  // Of a DFA, for the symbols that are shown.
  [[nodiscard]] const SymbolClasses& classes() const { return classes_; }
  [[nodiscard]] bool is_on_edge(Symbol shown) const { return is_on_edge_[shown]; }
  [[nodiscard]] State size() const {
    return nfa_ != nullptr ? nfa_->num_states() : dfa_->num_states();
  }
  [[nodiscard]] bool is_final(State state) const {
    return nfa_ != nullptr ? nfa_->is_final(state) : dfa_->is_final(state);
  }
  [[nodiscard]] bool has_outputs() const {
    return nfa_ != nullptr ? nfa_->has_outputs() : dfa_->has_outputs();
  }
  [[nodiscard]] OutputSpan outputs(State state) const {
    return nfa_ != nullptr ? nfa_->outputs(state) : dfa_->outputs(state);
  }
  [[nodiscard]] const SharedDomain& domain() const {
    return nfa_ != nullptr ? nfa_->domain() : dfa_->domain();
  }
  [[nodiscard]] Reporting reporting() const;
  [[nodiscard]] std::span<const State> initial() const;
  [[nodiscard]] bool has_epsilon() const;
  // A state that is neither initial nor final, and on no edge.
  [[nodiscard]] bool has_isolated_state() const;
  [[nodiscard]] bool has_state_names() const;
  [[nodiscard]] std::string state_name(State state) const;
  // Sorted, and valid until the next call. For one thread only.
  [[nodiscard]] std::span<const Edge> edges(State state) const {
    pacer_.step(1 + row_.size());
    return edges(state, row_);
  }
  // The same for any number of threads, each with room of its own.
  [[nodiscard]] std::span<const Edge> edges(State state, Buffer<Edge>& room) const;
  // At least as many as all states have together.
  [[nodiscard]] std::uint64_t most_edges() const { return most_edges_; }

 private:
  void spell(const std::vector<bool>& is_on_edge);

  const Nfa* nfa_ = nullptr;
  const Dfa* dfa_ = nullptr;
  Spelling spelling_;
  bool is_as_kept_ = true;
  std::vector<bool> is_on_edge_;
  std::uint64_t most_edges_ = 0;
  SymbolClasses classes_;
  std::vector<std::vector<Symbol>> class_members_;
  mutable Buffer<Edge> row_;
  mutable Pacer pacer_;
};

SymbolClasses spelled_classes(const SymbolClasses& classes, const Spelling& spelling);

// Appends an edge for each symbol of each of the state's arcs, in order. `members` are those of the
// classes.
void append_edges(const DfaRows& rows, const SymbolClasses& classes,
                  const std::vector<std::vector<Symbol>>& members, State state,
                  Buffer<Edge>& edges);

}  // namespace powerset::detail
