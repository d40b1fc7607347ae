// An automaton over Boolean variables. Each state's row is a decision diagram whose leaves are
// states, and all rows share their nodes.
//
// Beside the nodes that test a variable there are choices, which lead to both of their children.
// They make a row nondeterministic. Along any path, the tested variables rise.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symbols/letters.hpp"
#include "system/governed.hpp"

namespace powerset::detail::symbolic {

inline constexpr std::size_t kMostVariables = 4096;
inline constexpr std::size_t kMostFormulaNodes = 2'000'000;

// The minterms cannot be listed, or a formula be built, however much time and memory there is.
class TooManyMinterms : public LimitError {
 public:
  using LimitError::LimitError;
};
[[noreturn]] void fail_for_nodes();

// Whether assignments, and the names of minterms, could hold it.
bool can_name_variable(std::string_view name);

using Places = std::vector<std::uint32_t>;
Places all_places(std::size_t count);
Places inverse_of(const Places& places);
// The variables' places, in the order in which they are tested.
Places places_by_level(const Variables& variables);
inline Places levels_of(const Variables& variables) {
  return inverse_of(places_by_level(variables));
}
// For nodes that test the variables `by_level`, each of which moves to its place among new ones.
Places new_levels(Places by_level, const Places& places, const Variables& variables);
bool is_tested_as_shown(const Variables& variables);
Variables tested_as_shown(Variables variables);

struct Diagram {
  [[nodiscard]] State states() const { return static_cast<State>(rows.size()); }
  [[nodiscard]] std::uint64_t size() const { return nodes.size() + rows.size(); }
  [[nodiscard]] bool is_final(Ref leaf) const {
    return leaf != kNowhere && finals[state_of(leaf)] != 0;
  }
  State add_state(Ref row, bool final) {
    rows.push_back(row);
    finals.push_back(final ? 1 : 0);
    return states() - 1;
  }
  Ref add_node(Node node);
  Ref add_choice(Ref one, Ref other);
  Ref add_choice_among(Vector<Ref> refs);

  Variables variables{};
  Nodes nodes{};
  Buffer<Ref> rows{};
  Buffer<std::uint8_t> finals{};
  std::vector<State> initial{};  // sorted
};

Diagram copy_of(const Diagram& diagram);

// A value for each node, each state and nowhere, all zero at first.
template <class Value>
class RefValues {
 public:
  RefValues(State states, std::size_t nodes)
      : values_(std::size_t{states} + 1 + nodes), first_node_(values_.data() + states + 1) {}
  explicit RefValues(const Diagram& diagram) : RefValues(diagram.states(), diagram.nodes.size()) {}

  Value& operator[](Ref ref) { return first_node_[static_cast<std::int32_t>(ref)]; }
  const Value& operator[](Ref ref) const { return first_node_[static_cast<std::int32_t>(ref)]; }
  Buffer<Value>& memory() { return values_; }

 private:
  Buffer<Value> values_;
  Value* first_node_;
};

// What leads straight to each ref: its parents, and the states whose row it is.
class Users {
 public:
  explicit Users(const Diagram& diagram);

  [[nodiscard]] std::span<const Ref> of(Ref ref) const {
    return {users_.data() + begins_[ref], users_.data() + begins_[ref + 1]};
  }

 private:
  RefValues<std::size_t> begins_;
  Buffer<Ref> users_;
};

// Finds the states that a row leads to, in time for the nodes that it passes.
class TargetFinder {
 public:
  explicit TargetFinder(const Diagram& diagram) : nodes_(diagram.nodes), seen_in_(diagram) {}

  // On any letter.
  std::span<const State> all_of(Ref row) { return find({&row, 1}, {}, true); }
  // On one letter: for each level 0, 1, or kUnknown.
  std::span<const State> on(std::span<const Ref> rows, std::span<const std::uint8_t> letter) {
    return find(rows, letter, false);
  }
  // After on(): whether a variable was tested whose value is unknown.
  [[nodiscard]] bool has_met_unknown() const { return has_met_unknown_; }

  static constexpr std::uint8_t kUnknown = 2;

 private:
  std::span<const State> find(std::span<const Ref> rows, std::span<const std::uint8_t> letter,
                              bool takes_all);

  const Nodes& nodes_;
  RefValues<std::uint64_t> seen_in_;
  std::uint64_t search_ = 0;
  Buffer<Ref> pending_;
  Buffer<State> targets_;
  bool has_met_unknown_ = false;
};

// The pairs of a state and a target that it has on some letter.
std::uint64_t count_edges(const Diagram& diagram);
bool has_choices(const Diagram& diagram);
// Keeps what the roots lead to, and renumbers them.
Nodes reachable_nodes(const Nodes& nodes, std::span<Ref> roots);
// Gives each node, which is no choice, its weight from those of the leaves. See kWeightModulus.
void weigh(const Nodes& nodes, const Variables& variables, const Places& by_level,
           RefValues<Word>& weights);
// For a DFA in canonical form.
std::uint64_t fingerprint_of(const Diagram& diagram);

// Throws LimitError if a Ref cannot tell so many apart.
void require_refs(std::uint64_t states_or_nodes);

}  // namespace powerset::detail::symbolic
