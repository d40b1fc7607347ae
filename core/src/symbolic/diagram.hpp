// An automaton over Boolean variables. Each state's row is a decision diagram whose leaves are
// states, and all rows share their nodes.
//
// Beside the nodes that test a variable there are choices, which lead to both of their children.
// They make a row nondeterministic. Along any path, the tested variables rise.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "powerset/automata.hpp"
#include "system/buffer.hpp"

namespace powerset::detail::symbolic {

// A node's index, a state, or nowhere. Read as signed numbers the leaves lie just below 0, so that
// one array can hold a value for each of all three. See RefValues.
using Ref = std::uint32_t;
inline constexpr Ref kNowhere = UINT32_MAX;
inline constexpr Ref kFirstLeaf = Ref{1} << 31;

constexpr bool is_leaf(Ref ref) { return ref >= kFirstLeaf; }
constexpr Ref leaf_of(State state) { return kNowhere - 1 - state; }
constexpr State state_of(Ref leaf) { return kNowhere - 1 - leaf; }

// A guard is a diagram for a formula: it has no choices, and leads here or nowhere.
inline constexpr Ref kHolds = leaf_of(0);

inline constexpr std::uint32_t kChoice = UINT32_MAX - 1;
inline constexpr std::uint32_t kNoVariable = UINT32_MAX;

struct Node {
  bool operator==(const Node&) const = default;

  std::uint32_t variable;  // or kChoice
  Ref low;
  Ref high;
};

// Each comes after its children, and no node has two equal ones.
struct Nodes : Buffer<Node> {
  [[nodiscard]] std::uint32_t variable_of(Ref ref) const {
    return is_leaf(ref) ? kNoVariable : (*this)[ref].variable;
  }
  // What is left of it once the variable, which is none below its own, has a value.
  [[nodiscard]] Ref given(Ref ref, std::uint32_t variable, bool value) const {
    if (variable_of(ref) != variable) return ref;
    return value ? (*this)[ref].high : (*this)[ref].low;
  }
};

struct Variable {
  std::string name;
  int order = 2;  // MONA's: 0 for a Boolean, 1 for a position, 2 for a set of positions
};
using Variables = std::vector<Variable>;

std::vector<std::string> names_of(const Variables& variables);
Variables variables_named(const std::vector<std::string>& names);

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

  Variables variables{};
  Nodes nodes{};
  Buffer<Ref> rows{};
  Buffer<std::uint8_t> finals{};
  std::vector<State> initial{};  // sorted
};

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

// Finds the states that a row leads to, in time for the nodes that it passes.
class TargetFinder {
 public:
  explicit TargetFinder(const Diagram& diagram) : nodes_(diagram.nodes), seen_in_(diagram) {}

  // On any letter.
  std::span<const State> all_of(Ref row) { return find({&row, 1}, {}, true); }
  // On one letter: for each variable 0, 1, or kUnknown.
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
// For a DFA in canonical form.
std::uint64_t fingerprint_of(const Diagram& diagram);

// Throws LimitError if a Ref cannot tell so many apart.
void require_refs(std::uint64_t states_or_nodes);

}  // namespace powerset::detail::symbolic
