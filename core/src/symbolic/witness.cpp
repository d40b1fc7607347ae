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

// Breadth-first over the sets of states of both sides. Within a row it always follows the lowest
// letter so far, as Dijkstra would. The sets that one word reaches go on together, so the first
// word that is found is the first in order.
class WitnessSearch {
 public:
  WitnessSearch(const Diagram& first, const Diagram& second, bool either_way, Budget& budget)
      : both_(united(first, second)),
        first_states_(first.states()),
        either_way_(either_way),
        budget_(budget),
        steps_(both_),
        sets_(steps_),
        is_of_first_(both_),
        places_(places_by_level(both_.variables)) {
    for (State state = 0; state < first_states_; ++state) is_of_first_[leaf_of(state)] = true;
    for (Ref ref = 0; ref < both_.nodes.size(); ++ref)
      is_of_first_[ref] = is_of_first_[std::min(both_.nodes[ref].low, both_.nodes[ref].high)];
  }

  std::optional<Difference> run() && {
    Buffer<Ref> set(both_.initial.size());
    std::ranges::transform(both_.initial, std::reverse_iterator(set.end()), leaf_of);
    meet(set, {});
    follow_letters();
    while (!found_ && parent_ + 1 < visits_.size()) {
      for (const auto leaves : std::exchange(visits_[++parent_].sets, {})) {
        sets_.unite_rows(leaves, set);
        meet(set, {});
      }
      follow_letters();
    }
    return found_;
  }

 private:
  using Letter = Vector<std::uint32_t>;  // the places of its true variables
  struct Visit {
    Vector<std::span<const Ref>> sets;
    std::size_t parent;
    Letter letter;  // that led here
  };
  struct Path {
    // For a heap, which has the highest in front.
    bool operator<(const Path& other) const {
      return std::ranges::lexicographical_compare(other.letter, letter, std::greater());
    }

    Letter letter;
    Vector<Ref> set;
  };
  struct SetHash {
    std::size_t operator()(const Vector<Ref>& set) const {
      return std::hash<std::string_view>()(
          {reinterpret_cast<const char*>(set.data()), set.size() * sizeof(Ref)});
    }
  };

  // For inclusion, each path of the first side is followed alone.
  void meet(std::span<const Ref> set, const Letter& letter) {
    if (either_way_) return set.empty() ? void() : add_path({letter, {set.begin(), set.end()}});
    Vector<Ref> of_second;
    std::ranges::remove_copy_if(set, std::back_inserter(of_second),
                                [&](Ref ref) { return is_of_first_[ref]; });
    for (const Ref ref : set) {
      if (!is_of_first_[ref]) continue;
      Vector<Ref> own = of_second;
      own.insert(std::ranges::lower_bound(own, ref), ref);
      add_path({letter, std::move(own)});
    }
  }

  void add_path(Path path) {
    budget_.spend(path.set.size());
    pacer_.step(16 + path.set.size());
    paths_.push_back(std::move(path));
    std::push_heap(paths_.begin(), paths_.end());
  }

  void follow_letters() {
    while (!found_ && !paths_.empty()) {
      std::pop_heap(paths_.begin(), paths_.end());
      Path path = std::move(paths_.back());
      paths_.pop_back();
      const auto [set, is_new] = seen_.insert(std::move(path.set));
      if (!is_new) continue;
      if (NodeSets::is_subset_of_states(*set)) {
        add_to_visit(*set, std::move(path.letter));
        continue;
      }
      const std::uint32_t level = sets_.first_variable(*set);
      sets_.follow(*set, level, false, next_);
      meet(next_, path.letter);
      path.letter.insert(std::ranges::lower_bound(path.letter, places_[level]), places_[level]);
      sets_.follow(*set, level, true, next_);
      meet(next_, path.letter);
    }
  }

  void add_to_visit(std::span<const Ref> leaves, Letter letter) {
    Governor::current()->count_states(1);
    if (visits_.empty() || visits_.back().parent != parent_ || visits_.back().letter != letter)
      visits_.push_back({{}, parent_, std::move(letter)});
    visits_.back().sets.push_back(leaves);
    judge(leaves);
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
      word.push_back(assignment_of(both_.variables, own->letter));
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
  Places places_;  // by level
  std::unordered_set<Vector<Ref>, SetHash> seen_;
  std::deque<Visit> visits_;
  std::size_t parent_ = kStart;
  Vector<Path> paths_;
  Buffer<Ref> next_;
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
