#include "symbols/minterms.hpp"

#include <bdd.h>
#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <numeric>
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

constexpr std::uint64_t kMostSplitTests = 50'000'000;

struct OutOfNodes : std::exception {};

// BuDDy has one global instance, so sessions take turns.
class BddSession {
 public:
  explicit BddSession(std::size_t variables) : turn_(ProcessLock<BddSession>::mutex()) {
    bdd_init(1 << 10, 1 << 8);  // they double as needed, and a large start costs milliseconds
    bdd_gbc_hook(nullptr);
    bdd_setcacheratio(4);
    bdd_setmaxincrease(kMostFormulaNodes);
    bdd_setmaxnodenum(kMostFormulaNodes);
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

bdd evaluate(const Formula& formula, const std::vector<std::uint32_t>& place_of) {
  std::vector<bdd> stack;
  for (const int item : formula) {
    if (item >= 0) {
      stack.push_back(bdd_ithvar(static_cast<int>(place_of[item])));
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

MintermSets::Node node_of(std::uint32_t id) {
  const auto node = static_cast<int>(id);
  return {static_cast<std::uint32_t>(bdd_var(node)), static_cast<std::uint32_t>(bdd_low(node)),
          static_cast<std::uint32_t>(bdd_high(node))};
}

// NOLINTNEXTLINE(misc-no-recursion): once for each variable
std::uint32_t copy_out(std::uint32_t id, std::unordered_map<std::uint32_t, std::uint32_t>& copies,
                       const std::function<std::uint32_t(MintermSets::Node)>& make) {
  if (const auto known = copies.find(id); known != copies.end()) return known->second;
  const auto [variable, low, high] = node_of(id);
  const std::uint32_t made =
      make({variable, copy_out(low, copies, make), copy_out(high, copies, make)});
  return copies[id] = made;
}

// Splits all assignments by one set after another.
class Splitter {
 public:
  explicit Splitter(std::size_t most) : most_(most) {}

  // Returns the limit that has been passed, if any.
  std::optional<std::string> split(std::uint32_t holder, const bdd& by) {
    open_all();
    return split_open(holder, by);
  }

  // The same for a set that meets none of those since open_all().
  std::optional<std::string> split_open(std::uint32_t holder, const bdd& by) {
    pacer_.step(open_.size());
    for (std::size_t place = open_.size(); place-- > 0; ++tests_) {
      const std::size_t set = open_[place];
      const bdd inside = sets_[set] & by;
      if (inside.id() == bddfalse.id()) continue;
      if (inside.id() != sets_[set].id()) {
        open_.push_back(sets_.size());
        sets_.push_back(sets_[set] - by);
        minterms_.push_back(minterms_[set]);
        tests_ += minterms_[set].holders.size();
        sets_[set] = inside;
      }
      minterms_[set].holders.push_back(holder);
      open_[place] = kClosed;
    }
    std::erase(open_, kClosed);
    if (sets_.size() > most_) return too_many_minterms(most_);
    if (tests_ > kMostSplitTests)
      return fmt::format("formulas times minterms pass the limit of {}", kMostSplitTests);
    return std::nullopt;
  }

  void open_all() {
    open_.resize(sets_.size());
    std::iota(open_.begin(), open_.end(), 0);
  }

  Minterms finish(std::vector<std::string> variables) && {
    MintermKeeper keeper(std::move(variables));
    for (std::size_t set = 0; set < sets_.size(); ++set)
      minterms_[set].name = keeper.keep(sets_[set].id(), node_of);
    return {std::move(minterms_), std::move(keeper).finish()};
  }

 private:
  static constexpr std::size_t kClosed = SIZE_MAX;

  std::size_t most_;
  Pacer pacer_;
  std::vector<bdd> sets_{bddtrue};
  std::vector<Minterm> minterms_{1};
  std::vector<std::size_t> open_;  // the sets outside of all that have split since open_all()
  std::uint64_t tests_ = 0;
};

// The literals of a name that is a whole cube, such as a1 and !a2.
std::vector<std::string_view> literals_of(std::string_view name) {
  if (!spells_cube(name)) {
    throw InputError(
        fmt::format("the two automata have different minterms, and the name {} does not say what "
                    "it stands for; "
                    "use the @NFA-bits file that it came from, or write it with --to mata-bits",
                    excerpt(name)));
  }
  return cube_in(name);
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

Minterms find_few_minterms(const Formulas& formulas) {
  const BddSession session(formulas.variables.size());
  try {
    Splitter splitter(kFewMinterms);
    for (std::uint32_t index = 0; index < formulas.all.size(); ++index) {
      if (const auto limit =
              splitter.split(index, evaluate(*formulas.all[index], formulas.place_of)))
        throw TooManyMinterms(*limit);
    }
    return std::move(splitter).finish(formulas.variables);
  } catch (const OutOfNodes&) {
    throw TooManyMinterms(too_many_nodes());
  }
}

std::vector<std::uint32_t> diagrams_of(
    const Formulas& formulas, std::array<std::uint32_t, 2> leaves,
    const std::function<std::uint32_t(MintermSets::Node)>& make,
    const std::function<void(std::size_t, const std::string&)>& refuse) {
  const BddSession session(formulas.variables.size());
  std::vector<std::uint32_t> roots;
  for (const Formula* formula : formulas.all) {
    try {
      const bdd set = evaluate(*formula, formulas.place_of);
      std::unordered_map<std::uint32_t, std::uint32_t> copies{{0, leaves[0]}, {1, leaves[1]}};
      roots.push_back(copy_out(set.id(), copies, make));
    } catch (const OutOfNodes&) {
      refuse(roots.size(), too_many_nodes());
    }
  }
  return roots;
}

Minterms refine_minterms(const Alphabet& first, const Alphabet& second) {
  const Alphabet variables = variables_of(first, second);
  if (variables.size() > kMostVariables)
    throw LimitError(
        fmt::format("the two automata pass the limit of {} variables", kMostVariables));
  const BddSession session(variables.size());
  const std::string together = "for the two automata together, ";
  try {
    Splitter splitter(kMostMinterms);
    for (const auto& [alphabet, offset] :
         {std::pair(&first, 0U), std::pair(&second, first.size())}) {
      // One alphabet's minterms are disjoint, unless someone has edited their names.
      bdd covered = bddfalse;
      splitter.open_all();
      for (const auto& [symbol, set] : sets_of(*alphabet, variables)) {
        if ((covered & set).id() != bddfalse.id()) splitter.open_all();
        covered |= set;
        if (const auto limit = splitter.split_open(offset + symbol, set))
          throw TooManyMinterms(together + *limit);
      }
    }
    return std::move(splitter).finish(variables.names());
  } catch (const OutOfNodes&) {
    throw TooManyMinterms(together + too_many_nodes());
  }
}

}  // namespace powerset::detail
