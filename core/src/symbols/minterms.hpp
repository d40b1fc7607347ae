// Minterms: symbols that each stand for a set of assignments to Boolean variables.
//
// A minterm is named after its set, so that the same set has the same name in every automaton. The
// name spells one of the set's cubes, with a hash if the set is more than that.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "symbols/alphabet.hpp"
#include "system/governed.hpp"

namespace powerset::detail {

inline constexpr std::string_view kMintermPrefix = "bits:";
inline constexpr std::size_t kMostVariables = 4096;
inline constexpr std::size_t kMostFormulaNodes = 2'000'000;
inline constexpr std::size_t kMostMinterms = 65'536;
inline constexpr std::uint64_t kMostMintermEdges = 100'000'000;
// So many are listed without a second thought.
inline constexpr std::size_t kFewMinterms = 256;

// The minterms cannot be listed, however much time and memory there is.
class TooManyMinterms : public LimitError {
 public:
  explicit TooManyMinterms(const std::string& why) : TooManyMinterms(why, why) {}
  TooManyMinterms(std::string why, const std::string& message)
      : LimitError(message), cause(std::move(why)) {}

  std::string cause;
};
// The causes.
std::string too_many_minterms(std::size_t most);
std::string too_many_minterm_edges();
std::string too_many_nodes();

inline bool is_minterm(std::string_view name) { return name.starts_with(kMintermPrefix); }

// A formula in postfix order: variables by number, and these.
enum FormulaOperator : std::int8_t { kTrue = -1, kFalse = -2, kNot = -3, kAnd = -4, kOr = -5 };
using Formula = std::vector<int>;

// The sets as one decision diagram, which outlives BuDDy's.
struct MintermSets {
  struct Node {
    std::uint32_t variable;
    std::uint32_t low;
    std::uint32_t high;
  };

  std::vector<std::string> variables;
  std::vector<Node> nodes;  // false, true, and then each after its children
  std::map<std::string, std::uint32_t, std::less<>> root_of;  // by name
};

struct Minterm {
  std::string name;
  std::vector<std::uint32_t> holders;  // the given sets that it lies in
};

struct Minterms {
  std::vector<Minterm> minterms;
  std::shared_ptr<const MintermSets> sets;
};

// Names minterms, and copies their sets out of any diagram whose nodes 0 and 1 are false and true.
class MintermKeeper {
 public:
  using NodeOf = std::function<MintermSets::Node(std::uint32_t)>;

  explicit MintermKeeper(std::vector<std::string> variables)
      : kept_{std::move(variables), std::vector<MintermSets::Node>(2), {}} {}

  // Returns the name.
  std::string keep(std::uint32_t root, const NodeOf& node_of);
  std::shared_ptr<const MintermSets> finish() && {
    return std::make_shared<const MintermSets>(std::move(kept_));
  }

 private:
  std::uint32_t copy(std::uint32_t node, const NodeOf& node_of);

  MintermSets kept_;
  Vector<std::uint32_t> places_;  // of the other diagram's nodes; 0 for one that is not copied
  Vector<std::uint64_t> hashes_{0, 1};
  Pacer pacer_;
};

struct Formulas {
  std::vector<const Formula*> all;
  std::vector<std::string> variables;   // in the order of the diagrams
  std::vector<std::uint32_t> place_of;  // there, of each variable's number
};

// The largest sets that no formula tells apart. Throws TooManyMinterms unless they are few.
Minterms find_few_minterms(const Formulas& formulas);

// Returns each formula's diagram, as `make` builds it from a variable and two children on top of
// the leaves for false and true. `refuse` must throw: it is told which formula is too large.
std::vector<std::uint32_t> diagrams_of(
    const Formulas& formulas, std::array<std::uint32_t, 2> leaves,
    const std::function<std::uint32_t(MintermSets::Node)>& make,
    const std::function<void(std::size_t, const std::string&)>& refuse);

// The largest sets that no minterm of either alphabet tells apart. A holder is a symbol of the
// first, or the first's size plus a symbol of the second. Throws InputError if a set is not known.
Minterms refine_minterms(const Alphabet& first, const Alphabet& second);

}  // namespace powerset::detail
