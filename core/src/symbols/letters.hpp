// What the symbols of an automaton over Boolean variables stand for: sets of assignments.
#pragma once

#include <string>
#include <vector>
#include "powerset/automata.hpp"
#include "system/bits.hpp"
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

  std::uint32_t variable;  // its level, which is its place in the order of testing; or kChoice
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
  bool operator==(const Variable& other) const {
    return name == other.name && order == other.order;
  }

  std::string name;
  int order = 2;  // MONA's: 0 for a Boolean, 1 for a position, 2 for a set of positions
  // A diagram tests variables by rising depth, and then by their places. A caller never sees it.
  std::uint32_t depth = 0;
};
using Variables = std::vector<Variable>;

inline std::vector<std::string> names_of(const Variables& variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  return names;
}

// A guard for each symbol. An automaton that a caller holds has minterms: they are disjoint, cover
// all assignments, and stand in the order of their lowest ones. Within a call, guards may overlap.
// The nodes of minterms test the variables as they are shown. The depths wait there for a diagram.
struct Letters {
  [[nodiscard]] bool are_minterms() const { return !weights.empty(); }

  Variables variables{};
  Nodes nodes{};
  std::vector<Ref> guards{};
  std::vector<Word> weights{};  // of minterms, for the fingerprint
};

// A fingerprint must not depend on how the assignments were grouped. So a set of them weighs the
// sum of its members, and one assignment the product of a random number for each true variable and
// of 1 less that number for each false one. All is modulo this prime.
inline constexpr Word kWeightModulus = (Word{1} << 61) - 1;
__extension__ using WideWord = unsigned __int128;

// For a sum below 2^124.
inline Word reduced_weight(WideWord sum) {
  const Word once = (static_cast<Word>(sum) & kWeightModulus) + static_cast<Word>(sum >> 61);
  const Word twice = (once & kWeightModulus) + (once >> 61);
  return twice >= kWeightModulus ? twice - kWeightModulus : twice;
}

// A row weighs each letter's weight times its target plus one.
inline Word hash_of_weighed_row(State state, bool accepts, Word weight) {
  return mix(weight ^ mix(~(Word{state} * 2 + (accepts ? 1 : 0))));
}
inline Word hash_of_variables(const Variables& variables) {
  Word hash = 0;
  for (const Variable& variable : variables) {
    for (const unsigned char byte : variable.name) hash = 257 * hash + byte;
    hash = 257 * hash + 256;
  }
  return mix(hash);
}

}  // namespace powerset::detail::symbolic
