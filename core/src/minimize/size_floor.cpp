// Two words lead to different states of the minimal DFA if, for some rule, the shortest ways from
// them to its output differ in length. Random walks meet many such words, and a walk needs only one
// successor of each subset, where a search needs all.
#include "minimize/size_floor.hpp"

#include "matching/match_plan.hpp"
#include "matching/regions.hpp"
#include "system/interner.hpp"

namespace powerset::detail {
namespace {

// Hashes a subset's distances to all outputs. Each is cut off at that of the nearest state that
// several rules share, so that a member speaks for at most one rule.
class Distances {
 public:
  Distances(State states, const std::vector<Region>& regions)
      : of_state_(states), nearest_(regions.size()) {
    Buffer<std::uint8_t> sharers(states);
    for (const Region& region : regions) {
      for (const Region::Member member : region.members)
        sharers[member.state] += sharers[member.state] < 2 ? 1 : 0;
    }
    for (std::uint32_t rule = 0; rule < regions.size(); ++rule) {
      if (regions[rule].rule == kNoOutput) continue;
      const auto& members = regions[rule].members;
      const auto shared =
          std::ranges::find_if(members, [&](Region::Member own) { return sharers[own.state] > 1; });
      const std::uint32_t cut_off = shared == members.end() ? UINT32_MAX : shared->distance;
      for (const auto [state, distance] : members) {
        if (distance < cut_off) of_state_[state] = {rule, cut_off - distance};
      }
    }
  }

  [[nodiscard]] bool tells(State state) const { return of_state_[state].below_cut_off != 0; }

  Word hash_of(std::span<const State> subset) {
    for (const State state : subset) {
      const auto [rule, nearness] = of_state_[state];
      nearest_[rule] = std::max(nearest_[rule], nearness);
    }
    Word sum = 0;
    for (const State state : subset) {
      const std::uint32_t rule = of_state_[state].rule;
      if (const Word nearness = std::exchange(nearest_[rule], 0); nearness != 0)
        sum += mix(nearness << 32 | rule);
    }
    return mix(sum);
  }

 private:
  struct Nearness {
    std::uint32_t rule;
    std::uint32_t below_cut_off;  // 0 if it speaks for none
  };

  Buffer<Nearness> of_state_;
  Buffer<std::uint32_t> nearest_;  // by rule; all zero between subsets
};

// Reads one short word after another, each of which leads from the start to some telling state.
class GuidedWalk {
 public:
  GuidedWalk(const MatchPlan& plan, const Distances& distances)
      : plan_(plan), closure_(plan.graph()) {
    constexpr std::uint32_t kLongestWord = 24;
    Buffer<Word> is_met(words_for(plan.graph().size()));
    const auto meet = [&](Node node) {
      if (!claim_bit(is_met.data(), node.state)) return;
      if (distances.tells(node.state)) goals_.push_back(static_cast<State>(tree_.size()));
      tree_.push_back(node);
    };
    for (const State state : plan.graph().initial) meet({state, 0, kEpsilon, 0});
    for (State next = 0; next < tree_.size(); ++next) {
      const Node node = tree_[next];
      for (const Edge edge : plan.graph().epsilon_row(node.state))
        meet({edge.target, node.parent, node.column, node.length});
      // Deeper in a gap nothing new is to be seen.
      Symbol columns = 0;
      for (const Move move : plan.moves_of(node.state)) columns += move.count;
      if (node.length == kLongestWord ||
          (distances.tells(node.state) && 2 * columns > plan.columns()))
        continue;
      for (const Move move : plan.moves_of(node.state))
        meet({move.target, next, move.first, node.length + 1});
    }
  }

  std::span<const State> next() {
    constexpr std::size_t kLongestWalk = 256;
    if (word_.empty() && !goals_.empty()) {
      for (Node node = tree_[goals_[mix(++draws_) % goals_.size()]]; node.length != 0;
           node = tree_[node.parent])
        word_.push_back(node.column);
    }
    if (subset_.empty() || word_.empty() || ++length_ == kLongestWalk) {
      length_ = 0;
      word_.clear();
      return subset_ = closure_.of(plan_.graph().initial);
    }
    plan_.move(subset_, word_.pop_back(), moved_);
    return subset_ = closure_.of(moved_);
  }

 private:
  struct Node {
    State state;
    State parent;  // in tree_
    Symbol column;
    std::uint32_t length;
  };

  const MatchPlan& plan_;
  Closure closure_;
  Buffer<Node> tree_;    // of a breadth-first search
  Buffer<State> goals_;  // in that
  Buffer<Symbol> word_;  // what is left of it, backwards
  Buffer<State> moved_;
  std::span<const State> subset_;
  std::size_t length_ = 0;
  Word draws_ = 0;
};

}  // namespace

std::uint64_t floor_of_minimal_size(const Nfa& nfa, std::uint64_t enough) {
  constexpr std::uint64_t kStepsForEachFind = 16;
  constexpr std::uint64_t kFreeSteps = 4096;
  if (!nfa.has_outputs() || nfa.graph().reporting.keeps_first) return 0;
  const MatchPlan plan(nfa);
  const auto regions = regions_of(plan.graph(), 16 * plan.original_size());
  if (!regions || regions->empty()) return 0;
  Distances distances(plan.graph().size(), *regions);
  GuidedWalk walk(plan, distances);
  Interner numbers;
  Buffer<Word> hashes;
  Pacer pacer;
  // One of them may stand for the dead state, which a DFA need not have.
  for (std::uint64_t step = 0;
       hashes.size() <= enough + 1 && step < kFreeSteps + kStepsForEachFind * hashes.size();
       ++step) {
    const auto subset = walk.next();
    const Word hash = distances.hash_of(subset);
    if (numbers.number(hash, [&](std::uint32_t other) { return hashes[other] == hash; }).second)
      hashes.push_back(hash);
    pacer.step(1 + subset.size());
  }
  return hashes.size() - 1;
}

}  // namespace powerset::detail
