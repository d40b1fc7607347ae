#include "symbols/minterms.hpp"

#include <bdd.h>
#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "powerset/errors.hpp"
#include "symbols/assignments.hpp"
#include "system/bits.hpp"
#include "system/process_lock.hpp"
#include "text/text.hpp"
#include "text/unicode.hpp"

// BuDDy's stack of intermediate results; see BddSession.
extern "C" int* bddrefstack;

namespace powerset::detail {
namespace {

constexpr std::size_t kMostMinterms = 65'536;
constexpr int kMostNodes = 2'000'000;
constexpr std::uint64_t kMostSplitTests = 50'000'000;

struct OutOfNodes : std::exception {};

// BuDDy has one global instance, so sessions take turns.
class BddSession {
 public:
  explicit BddSession(std::size_t variables) : turn_(ProcessLock<BddSession>::mutex()) {
    bdd_init(1 << 10, 1 << 8);  // they double as needed, and a large start costs milliseconds
    bdd_gbc_hook(nullptr);
    bdd_setcacheratio(4);
    bdd_setmaxincrease(kMostNodes);
    bdd_setmaxnodenum(kMostNodes);
    const int count = static_cast<int>(std::max<std::size_t>(1, variables));
    bdd_setvarnum(count);
    // The collector marks a stack slot that is claimed but not yet written, so it must not hold
    // junk.
    std::fill_n(bddrefstack, 2 * count + 4, 0);
    // The default handler exits, and after a handler that returns BuDDy computes on with wrong
    // nodes.
    bdd_error_hook([](int /*code*/) { throw OutOfNodes(); });
  }
  BddSession(const BddSession&) = delete;
  BddSession& operator=(const BddSession&) = delete;
  ~BddSession() { bdd_done(); }

 private:
  std::lock_guard<std::mutex> turn_;
};

bdd evaluate(const Formula& formula, const std::vector<int>& level_of) {
  std::vector<bdd> stack;
  for (const int item : formula) {
    if (item >= 0) {
      stack.push_back(bdd_ithvar(level_of[item]));
    } else if (item == kTrue || item == kFalse) {
      stack.push_back(item == kTrue ? bddtrue : bddfalse);
    } else if (item == kNot) {
      stack.back() = !stack.back();
    } else {
      const bdd right = stack.back();
      stack.pop_back();
      stack.back() = item == kAnd ? stack.back() & right : stack.back() | right;
    }
  }
  return stack.back();
}

class MintermNamer {
 public:
  explicit MintermNamer(const Alphabet& variables) : variables_(variables) {}

  // One of the set's cubes, and a hash of the whole set if there is more to it.
  std::string name(const bdd& set) {
    std::string literals;
    bool is_cube = true;
    for (bdd node = set; node.id() != kTrueNode;) {
      const bool high = bdd_low(node).id() == kFalseNode;
      is_cube = is_cube && (high || bdd_high(node).id() == kFalseNode);
      literals += fmt::format("{}{}{}", literals.empty() ? "" : "&", high ? "" : "!",
                              variables_.name(bdd_var(node)));
      node = high ? bdd_high(node) : bdd_low(node);
    }
    return fmt::format("{}{}{}", kMintermPrefix, literals.empty() ? "true" : literals,
                       is_cube ? "" : fmt::format("+{:016x}", hash(set)));
  }

 private:
  static constexpr int kFalseNode = 0;
  static constexpr int kTrueNode = 1;

  // It recurses once for each variable.
  Word hash(const bdd& node) {  // NOLINT(misc-no-recursion)
    if (node.id() <= kTrueNode) return node.id();
    if (const auto known = hashes_.find(node.id()); known != hashes_.end()) return known->second;
    const std::string& variable = variables_.name(bdd_var(node));
    const Word below = mix(hash(bdd_low(node)) + 1) ^ hash(bdd_high(node));
    return hashes_[node.id()] = XXH64(variable.data(), variable.size(), below);
  }

  const Alphabet& variables_;
  std::unordered_map<int, Word> hashes_;
};

// Copies BuDDy's sets into a diagram of our own.
class SetKeeper {
 public:
  explicit SetKeeper(const Alphabet& variables)
      : kept_{variables.names(), std::vector<MintermSets::Node>(2), {}} {}

  void keep(const std::string& name, const bdd& set) { kept_.root_of[name] = copy(set); }
  std::shared_ptr<const MintermSets> finish() && {
    return std::make_shared<const MintermSets>(std::move(kept_));
  }

 private:
  // It recurses once for each variable.
  std::uint32_t copy(const bdd& node) {  // NOLINT(misc-no-recursion)
    if (const auto known = places_.find(node.id()); known != places_.end()) return known->second;
    const MintermSets::Node kept{static_cast<std::uint32_t>(bdd_var(node)), copy(bdd_low(node)),
                                 copy(bdd_high(node))};
    kept_.nodes.push_back(kept);
    return places_[node.id()] = static_cast<std::uint32_t>(kept_.nodes.size() - 1);
  }

  MintermSets kept_;
  std::unordered_map<int, std::uint32_t> places_{{0, 0}, {1, 1}};
};

// Splits all assignments by one set after another.
class Splitter {
 public:
  // Returns the limit that has been passed, if any.
  std::optional<std::string> split(std::uint32_t holder, const bdd& by) {
    for (std::size_t set = sets_.size(); set-- > 0; ++tests_) {
      const bdd inside = sets_[set] & by;
      if (inside.id() == bddfalse.id()) continue;
      if (inside.id() != sets_[set].id()) {
        sets_.push_back(sets_[set] - by);
        minterms_.push_back(minterms_[set]);
        tests_ += minterms_[set].holders.size();
        sets_[set] = inside;
      }
      minterms_[set].holders.push_back(holder);
    }
    if (sets_.size() > kMostMinterms)
      return fmt::format("the formulas pass the limit of {} minterms", kMostMinterms);
    if (tests_ > kMostSplitTests)
      return fmt::format("formulas times minterms pass the limit of {}", kMostSplitTests);
    return std::nullopt;
  }

  Minterms finish(const Alphabet& variables) && {
    MintermNamer namer(variables);
    SetKeeper keeper(variables);
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      minterms_[set].name = namer.name(sets_[set]);
      keeper.keep(minterms_[set].name, sets_[set]);
    }
    return {std::move(minterms_), std::move(keeper).finish()};
  }

 private:
  std::vector<bdd> sets_{bddtrue};
  std::vector<Minterm> minterms_{1};
  std::uint64_t tests_ = 0;
};

std::string too_many_nodes() {
  return fmt::format("the formulas pass the limit of {} BDD nodes", kMostNodes);
}

// The literals of a name that is a whole cube, such as a1 and !a2.
std::vector<std::string_view> literals_of(std::string_view name) {
  std::vector<std::string_view> literals = cube_in(name);
  if (name.find('+') != std::string_view::npos || std::ranges::count(literals, "!") != 0) {
    throw InputError(
        fmt::format("the two automata have different minterms, and the name {} does not say what "
                    "it stands for; "
                    "use the @NFA-bits file that it came from",
                    excerpt(name)));
  }
  return literals;
}

bool keeps_set_of(const Alphabet& alphabet, const std::string& name) {
  return alphabet.data().minterms && alphabet.data().minterms->root_of.contains(name);
}

std::map<Symbol, bdd> sets_of(const Alphabet& alphabet, const Alphabet& variables) {
  const auto variable = [&](std::string_view name) {
    return bdd_ithvar(static_cast<int>(variables.find(name).value_or(0)));
  };
  const auto& kept = alphabet.data().minterms;
  std::vector<bdd> nodes{bddfalse, bddtrue};
  while (kept && nodes.size() < kept->nodes.size()) {
    const MintermSets::Node node = kept->nodes[nodes.size()];
    nodes.push_back(
        bdd_ite(variable(kept->variables[node.variable]), nodes[node.high], nodes[node.low]));
  }
  std::map<Symbol, bdd> sets;
  for (Symbol symbol = 0; symbol < alphabet.size(); ++symbol) {
    const std::string& name = alphabet.name(symbol);
    if (keeps_set_of(alphabet, name)) {
      sets[symbol] = nodes[kept->root_of.at(name)];
    } else if (is_minterm(name)) {
      bdd& cube = sets.emplace(symbol, bddtrue).first->second;
      for (const std::string_view literal : literals_of(name))
        cube &= literal.starts_with('!') ? !variable(literal.substr(1)) : variable(literal);
    }
  }
  return sets;
}

}  // namespace

Minterms find_minterms(const std::vector<const Formula*>& formulas,
                       const std::vector<std::string>& variables,
                       const std::function<void(std::size_t, const std::string&)>& refuse) {
  const Alphabet order(variables);
  std::vector<int> level_of;
  level_of.reserve(variables.size());
  for (const auto& variable : variables)
    level_of.push_back(static_cast<int>(order.find(variable).value_or(0)));

  const BddSession session(variables.size());
  Splitter splitter;
  for (std::uint32_t index = 0; index < formulas.size(); ++index) {
    try {
      if (const auto limit = splitter.split(index, evaluate(*formulas[index], level_of)))
        refuse(index, *limit);
    } catch (const OutOfNodes&) {
      refuse(index, too_many_nodes());
    }
  }
  return std::move(splitter).finish(order);
}

Minterms refine_minterms(const Alphabet& first, const Alphabet& second) {
  const Alphabet variables = variables_of(first, second);
  if (variables.size() > 2 * kMostVariables)
    throw LimitError(
        fmt::format("the two automata pass the limit of {} variables", 2 * kMostVariables));
  const BddSession session(variables.size());
  const std::string together = "for the two automata together, ";
  try {
    Splitter splitter;
    for (const auto& [alphabet, offset] :
         {std::pair(&first, 0U), std::pair(&second, first.size())}) {
      for (const auto& [symbol, set] : sets_of(*alphabet, variables)) {
        if (const auto limit = splitter.split(offset + symbol, set))
          throw LimitError(together + *limit);
      }
    }
    return std::move(splitter).finish(variables);
  } catch (const OutOfNodes&) {
    throw LimitError(together + too_many_nodes());
  }
}

}  // namespace powerset::detail
