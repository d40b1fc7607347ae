// An NFA or a DFA, seen one row of per-symbol edges at a time. Writers use it, so that a DFA with
// millions of transitions is never spelled out in memory.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "automata/dfa_rows.hpp"
#include "system/governor.hpp"

namespace powerset::detail {

class AutomatonView {
 public:
  explicit AutomatonView(const Nfa& nfa) : nfa_(&nfa) {}
  explicit AutomatonView(const Dfa& dfa);

  // One of them is null.
  [[nodiscard]] const Nfa* nfa() const { return nfa_; }
  [[nodiscard]] const Dfa* dfa() const { return dfa_; }

  [[nodiscard]] const Alphabet& alphabet() const {
    return nfa_ != nullptr ? nfa_->alphabet() : dfa_->alphabet();
  }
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
  [[nodiscard]] Reporting reporting() const;
  [[nodiscard]] std::span<const State> initial() const;
  [[nodiscard]] bool has_epsilon() const;
  [[nodiscard]] bool has_edge_on(std::string_view symbol) const;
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
  [[nodiscard]] std::uint64_t transitions() const {
    return nfa_ != nullptr ? nfa_->num_transitions() : dfa_->num_transitions();
  }

 private:
  const Nfa* nfa_ = nullptr;
  const Dfa* dfa_ = nullptr;
  std::vector<std::vector<Symbol>> class_members_;
  mutable Buffer<Edge> row_;
  mutable Pacer pacer_;
};

// Appends an edge for each symbol of each of the state's arcs, in order. `members` are those of the
// classes.
void append_edges(const DfaRows& rows, const SymbolClasses& classes,
                  const std::vector<std::vector<Symbol>>& members, State state,
                  Buffer<Edge>& edges);

}  // namespace powerset::detail
