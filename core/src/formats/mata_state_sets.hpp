// The values of %Initial and %Final: a list of states, or a formula such as !q0 & !q1.
#pragma once

#include <vector>

#include "formats/mata_tokens.hpp"
#include "formats/state_names.hpp"

namespace powerset::detail {

// Resolved once the whole file is read, because a negation ranges over all of its states.
class MataStateSet {
 public:
  explicit MataStateSet(const Text& text) : text_(text) {}

  void add_line(std::span<const MataToken> values, std::size_t line);
  [[nodiscard]] bool was_given() const { return !lines_.empty(); }
  // Two steps, since one set may name states that the other's negation must see.
  void name_states(StateNames& names);
  [[nodiscard]] std::vector<State> states(const StateNames& names) const;

 private:
  struct Line {
    std::vector<MataToken> values;
    std::size_t number;
  };

  void read_formula(std::span<const MataToken> parts, std::size_t line, StateNames& names);

  const Text& text_;
  std::vector<Line> lines_;
  std::vector<State> listed_;
  std::optional<std::vector<State>> all_but_;  // sorted
};

}  // namespace powerset::detail
