#include "symbolic/formulas.hpp"

#include "symbolic/node_maker.hpp"

namespace powerset::detail::symbolic {
namespace {

// A run of one operator is applied at once, which leaves fewer nodes behind.
Ref guard_of(const Formula& formula, const Places& levels, NodeMaker& maker) {
  struct Run {
    int joined_by;
    std::vector<Ref> guards;
  };
  const auto value_of = [&](Run& run) {
    return run.joined_by == kOr ? maker.any_of(run.guards) : maker.all_of(run.guards);
  };
  std::vector<Run> stack;
  for (const int item : formula) {
    if (item >= kFalse) {
      stack.push_back({kAnd,
                       {item >= 0       ? maker.make(levels[item], kNowhere, kHolds)
                        : item == kTrue ? kHolds
                                        : kNowhere}});
    } else if (item == kNot) {
      stack.back().guards = {maker.negated(value_of(stack.back()))};
    } else {
      for (Run& side : std::span(stack).last(2)) {
        if (side.joined_by != item) side = {item, {value_of(side)}};
      }
      std::ranges::copy(stack.back().guards, std::back_inserter(stack[stack.size() - 2].guards));
      stack.pop_back();
    }
  }
  return value_of(stack.back());
}

// An order is a level for each variable.
Places by_occurrence(std::span<const Formula> formulas, std::size_t variables) {
  Places levels(variables, kNoVariable);
  std::uint32_t next = 0;
  for (const Formula& formula : formulas) {
    for (const int item : formula) {
      if (item >= 0 && levels[item] == kNoVariable) levels[item] = next++;
    }
  }
  for (std::uint32_t& level : levels) level = level == kNoVariable ? next++ : level;
  return levels;
}

// Calls visit(items) for each short part of the formula that joins two others.
template <class Visit>
void for_each_short_part(const Formula& formula, Visit visit) {
  constexpr std::size_t kMostItems = 32;
  std::vector<std::size_t> begins;
  for (std::size_t place = 0; place < formula.size(); ++place) {
    if (formula[place] >= kFalse) begins.push_back(place);
    if (formula[place] >= kNot) continue;
    begins.pop_back();
    if (place - begins.back() <= kMostItems)
      visit(std::span(formula).subspan(begins.back(), place - begins.back()));
  }
}

// Each variable moves to the middle of the parts that name it, again and again. That is FORCE, by
// Aloul, Markov and Sakallah. Here the shortest parts pull hardest.
Places by_attraction(std::span<const Formula> formulas, Places levels) {
  constexpr int kRounds = 16;
  Pacer pacer;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<double> sums(levels.size());
    std::vector<double> pulls(levels.size());
    for (const Formula& formula : formulas) {
      for_each_short_part(formula, [&](std::span<const int> items) {
        pacer.step(items.size());
        double sum = 0;
        double count = 0;
        for (const int item : items) {
          sum += item >= 0 ? levels[item] : 0;
          count += item >= 0 ? 1 : 0;
        }
        for (const int item : items) {
          if (item < 0) continue;
          const double pull = 1 / (count * count * count);
          sums[item] += pull * sum / count;
          pulls[item] += pull;
        }
      });
    }
    Places places = all_places(levels.size());
    std::ranges::sort(places, {}, [&](std::uint32_t place) {
      return std::pair(pulls[place] > 0 ? sums[place] / pulls[place] : levels[place],
                       levels[place]);
    });
    levels = inverse_of(places);
  }
  return levels;
}

}  // namespace

// The orders take turns, with ever more room.
Letters guards_of(std::span<const Formula> formulas, const Variables& variables,
                  bool tries_shown_first, std::size_t& failed) {
  constexpr std::size_t kShortFormula = 256;
  constexpr std::size_t kGrowth = 16;
  const Places occurring = by_occurrence(formulas, variables.size());
  std::array<Places, 3> orders{occurring, all_places(variables.size())};
  if (tries_shown_first) std::swap(orders[0], orders[1]);
  for (std::size_t room = kGrowth;; room *= kGrowth) {
    for (Places& levels : orders) {
      if (levels.empty()) levels = by_attraction(formulas, occurring);
      if (&*std::ranges::find(orders, levels) != &levels) continue;
      NodeMaker maker;
      Letters letters{variables};
      try {
        for (failed = 0; failed < formulas.size(); ++failed) {
          maker.allow_nodes(
              std::min(kMostFormulaNodes, room * (kShortFormula + formulas[failed].size())));
          letters.guards.push_back(guard_of(formulas[failed], levels, maker));
        }
      } catch (const TooManyMinterms&) {
        continue;
      }
      for (std::size_t place = 0; place < levels.size(); ++place)
        letters.variables[place].depth = levels[place];
      letters.nodes = reachable_nodes(maker.nodes(), letters.guards);
      return letters;
    }
    if (room * (kShortFormula + formulas[failed].size()) >= kMostFormulaNodes) fail_for_nodes();
  }
}

}  // namespace powerset::detail::symbolic
