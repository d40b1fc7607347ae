#include "symbolic/witness.hpp"

#include <deque>
#include <unordered_set>

#include <utility>
#include "symbolic/combine.hpp"
#include "symbolic/minterm_names.hpp"
#include "symbolic/node_sets.hpp"
#include "system/governed.hpp"

namespace powerset::detail::symbolic {
namespace {

// Breadth-first over the sets of states of both sides, and depth-first within a letter. The sets
// that one word reaches go on together, so the first word that is found is the first in order.
class WitnessSearch {
 public:
  WitnessSearch(const Diagram& first, const Diagram& second, bool either_way, Budget& budget)
      : both_(united(first, second)),
        first_states_(first.states()),
        either_way_(either_way),
        budget_(budget),
        steps_(both_),
        sets_(steps_),
        is_of_first_(both_) {
    for (State state = 0; state < first_states_; ++state) is_of_first_[leaf_of(state)] = true;
    for (Ref ref = 0; ref < both_.nodes.size(); ++ref)
      is_of_first_[ref] = is_of_first_[std::min(both_.nodes[ref].low, both_.nodes[ref].high)];
  }

  std::optional<Difference> run() && {
    Buffer<Ref> set(both_.initial.size());
    std::ranges::transform(both_.initial, std::reverse_iterator(set.end()), leaf_of);
    Sets met;
    meet(set, met);
    descend(met);
    while (!found_ && parent_ + 1 < visits_.size()) {
      met.clear();
      for (const auto leaves : std::exchange(visits_[++parent_].sets, {})) {
        sets_.unite_rows(leaves, set);
        meet(set, met);
      }
      descend(met);
    }
    return found_;
  }

 private:
  using Sets = Vector<std::span<const Ref>>;
  struct Visit {
    Sets sets;
    std::size_t parent;
    std::vector<std::uint32_t> true_variables;  // of the letter that led here
  };
  struct SetHash {
    std::size_t operator()(const Vector<Ref>& set) const {
      return std::hash<std::string_view>()(
          {reinterpret_cast<const char*>(set.data()), set.size() * sizeof(Ref)});
    }
  };

  // For inclusion, each path of the first side is followed alone.
  void meet(std::span<const Ref> set, Sets& met) {
    if (either_way_) return set.empty() ? void() : keep_if_new({set.begin(), set.end()}, met);
    Vector<Ref> of_second;
    std::ranges::remove_copy_if(set, std::back_inserter(of_second),
                                [&](Ref ref) { return is_of_first_[ref]; });
    for (const Ref ref : set) {
      if (!is_of_first_[ref]) continue;
      Vector<Ref> own = of_second;
      own.insert(std::ranges::lower_bound(own, ref), ref);
      keep_if_new(std::move(own), met);
    }
  }

  void keep_if_new(Vector<Ref> given, Sets& met) {
    budget_.spend(given.size());
    pacer_.step(16 + given.size());
    if (const auto [set, is_new] = seen_.insert(std::move(given)); is_new) met.emplace_back(*set);
  }

  std::uint32_t next_variable(std::span<const Ref> set) {
    return NodeSets::is_subset_of_states(set) ? kNoVariable : sets_.first_variable(set);
  }

  // NOLINTNEXTLINE(misc-no-recursion): once for each variable
  void descend(const Sets& sets) {
    if (found_ || sets.empty()) return;
    pacer_.step(sets.size());
    std::uint32_t variable = kNoVariable;
    for (const auto set : sets) variable = std::min(variable, next_variable(set));
    if (variable == kNoVariable) return add_visit(sets);
    Buffer<Ref> next;
    for (const bool value : {false, true}) {
      Sets met;
      for (const auto set : sets) {
        if (next_variable(set) == variable) {
          sets_.follow(set, variable, value, next);
          meet(next, met);
        } else if (!value) {
          met.push_back(set);
        }
      }
      if (value) true_variables_.push_back(variable);
      descend(met);
    }
    true_variables_.pop_back();
  }

  void add_visit(const Sets& sets) {
    Governor::current()->count_states(sets.size());
    visits_.push_back({sets, parent_, true_variables_});
    for (const auto leaves : sets) judge(leaves);
  }

  void judge(std::span<const Ref> leaves) {
    const auto is_accepted_by = [&](bool first) {
      return std::ranges::any_of(
          leaves, [&](Ref leaf) { return is_of_first_[leaf] == first && both_.is_final(leaf); });
    };
    const bool by_first = is_accepted_by(true);
    if (by_first == is_accepted_by(false) || !(by_first || either_way_)) return;
    std::vector<std::string> word;
    for (const Visit* own = &visits_.back(); own->parent != kStart; own = &visits_[own->parent])
      word.push_back(assignment_of(both_.variables, own->true_variables));
    std::ranges::reverse(word);
    found_ = {std::move(word), by_first};
  }

  static constexpr std::size_t kStart = SIZE_MAX;

  Diagram both_;
  State first_states_;
  bool either_way_;
  Budget& budget_;
  Steps steps_;
  NodeSets sets_;
  RefValues<bool> is_of_first_;
  std::unordered_set<Vector<Ref>, SetHash> seen_;
  std::deque<Visit> visits_;
  std::size_t parent_ = kStart;
  std::vector<std::uint32_t> true_variables_;
  std::optional<Difference> found_;
  Pacer pacer_;
};

}  // namespace

std::optional<Difference> find_witness(const Diagram& first, const Diagram& second, bool either_way,
                                       Budget& budget) {
  Governor::current()->begin_stage("looking for a word");
  return WitnessSearch(first, second, either_way, budget).run();
}

}  // namespace powerset::detail::symbolic
