#include "symbolic/witness.hpp"

#include <deque>
#include <unordered_set>

#include "symbolic/combine.hpp"
#include "symbolic/node_sets.hpp"
#include "system/governed.hpp"

namespace powerset::detail::symbolic {
namespace {

// Breadth-first over the sets of states of both sides, and depth-first within a letter.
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
    meet(set);
    for (; !found_ && parent_ + 1 < visits_.size();) {
      sets_.unite_rows(visits_[++parent_].leaves, set);
      meet(set);
    }
    return found_;
  }

 private:
  struct Visit {
    std::span<const Ref> leaves;
    std::size_t parent;
    std::vector<std::uint32_t> true_variables;  // of the letter that led here
  };
  struct SetHash {
    std::size_t operator()(const Vector<Ref>& set) const {
      return std::hash<std::string_view>()(
          {reinterpret_cast<const char*>(set.data()), set.size() * sizeof(Ref)});
    }
  };

  // NOLINTBEGIN(misc-no-recursion): once for each variable

  // For inclusion, each path of the first side is followed alone.
  void meet(std::span<const Ref> set) {
    if (either_way_) return set.empty() ? void() : visit({set.begin(), set.end()});
    Vector<Ref> of_second;
    std::ranges::remove_copy_if(set, std::back_inserter(of_second),
                                [&](Ref ref) { return is_of_first_[ref]; });
    for (const Ref ref : set) {
      if (!is_of_first_[ref]) continue;
      Vector<Ref> own = of_second;
      own.insert(std::ranges::lower_bound(own, ref), ref);
      visit(std::move(own));
    }
  }

  void visit(Vector<Ref> given) {
    if (found_) return;
    budget_.spend(given.size());
    pacer_.step(16 + given.size());
    const auto [set, is_new] = seen_.insert(std::move(given));
    if (!is_new) return;
    const std::span<const Ref> members = *set;
    if (NodeSets::is_subset_of_states(members)) return add_visit(members);
    const std::uint32_t variable = sets_.first_variable(members);
    Buffer<Ref> next;
    sets_.follow(members, variable, false, next);
    meet(next);
    true_variables_.push_back(variable);
    sets_.follow(members, variable, true, next);
    meet(next);
    true_variables_.pop_back();
  }
  // NOLINTEND(misc-no-recursion)

  void add_visit(std::span<const Ref> leaves) {
    Governor::current()->count_states(1);
    visits_.push_back({leaves, parent_, true_variables_});
    const auto is_accepted_by = [&](bool first) {
      return std::ranges::any_of(
          leaves, [&](Ref leaf) { return is_of_first_[leaf] == first && both_.is_final(leaf); });
    };
    const bool by_first = is_accepted_by(true);
    if (by_first == is_accepted_by(false) || !(by_first || either_way_)) return;
    std::vector<std::string> word;
    for (const Visit* own = &visits_.back(); own->parent != kStart; own = &visits_[own->parent])
      word.push_back(assignment_of(own->true_variables));
    std::ranges::reverse(word);
    found_ = {std::move(word), by_first};
  }

  [[nodiscard]] std::string assignment_of(const std::vector<std::uint32_t>& true_variables) const {
    std::string text;
    for (std::uint32_t variable = 0; variable < both_.variables.size(); ++variable) {
      text.append(text.empty() ? "" : "&")
          .append(std::ranges::binary_search(true_variables, variable) ? "" : "!")
          .append(both_.variables[variable].name);
    }
    return text.empty() ? "true" : text;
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
