#include "determinize/plan/review.hpp"

#include "determinize/plan/cost_model.hpp"

namespace powerset::detail {
namespace {

// For rows like these.
double members_at(const BreakEven& point, const DfaRows& rows, State begin, State end) {
  constexpr State kSampledRows = 8;
  double successors = 0;
  std::vector<State> targets;
  for (State sample = 1; sample <= kSampledRows && rows.classes() <= kMostMaskedSymbols; ++sample) {
    targets.clear();
    rows.for_each_arc(begin + mix(sample) % (end - begin),
                      [&](Symbol /*on*/, State target) { targets.push_back(target); });
    sort_unique(targets);
    successors += static_cast<double>(targets.size()) / kSampledRows;
  }
  const cost::OfLists lists(rows.classes(), point.member, successors);
  return std::max(point.fewest_members, lists.members_that_cost(point.nanoseconds));
}

}  // namespace

Regret EncodingReview::verdict(const Checkpoint& before, const Checkpoint& present,
                               const DfaRows& rows) const {
  // As a share of the nodes that a set can fill.
  constexpr double kMostNewNodes = 0.4;
  // Nodes recur, and rows settle, only after so many states.
  constexpr State kSettledStates = 2048;

  if (before.expanded == 0) return Regret::kNone;
  const State expanded = present.expanded;
  const double mean_members = static_cast<double>(present.members) / expanded;
  // Subsets often grow or shrink as the search goes on, so the latest must agree with the mean.
  const double latest_members =
      static_cast<double>(present.members - before.members) / (expanded - before.expanded);
  const auto [fewer, more] = std::minmax(mean_members, latest_members);
  if (least_ && more < members_at(*least_, rows, before.expanded, expanded))
    return Regret::kSmallSubsets;
  const double excess = most_ ? fewer / members_at(*most_, rows, before.expanded, expanded) : 0;
  // A search that finds hardly more states than it expands may be about to end. But one with narrow
  // layers always looks like that, so a clear mistake is still regretted.
  if (present.found <= expanded + expanded / 8 && excess <= 1.25) return Regret::kNone;
  if (excess > 1) return Regret::kLargeSubsets;
  if (expanded < kSettledStates) return Regret::kNone;
  if (static_cast<double>(present.tree_nodes) >
      kMostNewNodes * std::min(leaves_, mean_members) * present.found)
    return Regret::kManyNodes;
  if (least_fill_ == 0 && most_fill_ == 1) return Regret::kNone;
  const double fill = share_of_cells_filled(rows, expanded - kSettledStates, expanded);
  if (fill < least_fill_) return Regret::kSparseRows;
  return fill > most_fill_ ? Regret::kFullRows : Regret::kNone;
}

}  // namespace powerset::detail
